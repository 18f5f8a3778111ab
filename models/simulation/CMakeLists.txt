stockproof_layer(simulation
  PUBLIC stockproof::engine stockproof::scenario
  PRIVATE ${stockproof_fmt})

stockproof_part(core SOURCES
  src/demand/arrival_process.cpp
  src/demand/customers.cpp
  src/demand/markov_arrivals.cpp
  src/demand/period_arrivals.cpp
  src/demand/renewal_arrivals.cpp
  src/demand/seasonal_arrivals.cpp
  src/demand/smoothed_path.cpp
  src/demand/supplied_arrivals.cpp
  src/demand/surge.cpp
  src/metrics/measurements.cpp
  src/metrics/period_totals.cpp
  src/metrics/totals.cpp
  src/network_model.cpp
  src/notes.cpp
  src/policies/controller.cpp
  src/random/bands.cpp
  src/random/count_tails.cpp
  src/random/quantity_table.cpp
  src/random/sampler.cpp
  src/random/tables_in_turn.cpp
  src/random/whole_sampler.cpp
  src/replay.cpp
  src/run_scales.cpp
  src/simulate.cpp
  src/stock/decaying_shelf.cpp
  src/stock/fixed_life_shelf.cpp
  src/stock/random_life_shelf.cpp
  src/stock/shelf.cpp
  src/stock/stock_point.cpp
  src/world/audit.cpp
  src/world/events.cpp
  src/world/world.cpp
  src/world/world_batch.cpp)

stockproof_part(kernels SOURCES
  src/kernels/kernel.cpp
  src/kernels/machine.cpp
  src/kernels/periodic.cpp
  src/kernels/single_node.cpp
  src/kernels/tree.cpp)

stockproof_part(lanes SOURCES
  src/kernels/lanes/lane_batch.cpp
  src/kernels/lanes/lane_demand.cpp
  src/kernels/lanes/lane_fields.cpp
  src/kernels/lanes/lane_lead_times.cpp
  src/kernels/lanes/lane_periods.cpp
  src/kernels/lanes/lane_plan.cpp
  src/kernels/lanes/lane_stock.cpp
  src/kernels/lanes/lane_totals.cpp)

target_include_directories(stockproof_simulation_lanes PRIVATE ../policies)
foreach(part core kernels)
  target_include_directories(stockproof_simulation_${part} PRIVATE ../policies)
  # Pairing scalar updates into vectors only adds shuffles here.
  target_compile_options(stockproof_simulation_${part} PRIVATE -fno-tree-slp-vectorize)
endforeach()
