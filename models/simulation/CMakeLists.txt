stockproof_layer(simulation
  PUBLIC stockproof::engine stockproof::scenario
  PRIVATE ${stockproof_fmt})

stockproof_part(core SOURCES
  src/arrivals/arrival_process.cpp
  src/arrivals/markov_arrivals.cpp
  src/arrivals/period_arrivals.cpp
  src/arrivals/renewal_arrivals.cpp
  src/arrivals/supplied_arrivals.cpp
  src/blueprint.cpp
  src/customers.cpp
  src/network.cpp
  src/notes.cpp
  src/replay.cpp
  src/run_scales.cpp
  src/sampler.cpp
  src/shelves/decaying_shelf.cpp
  src/shelves/fixed_life_shelf.cpp
  src/shelves/random_life_shelf.cpp
  src/shelves/shelf.cpp
  src/simulate.cpp
  src/site.cpp
  src/totals.cpp)
target_include_directories(stockproof_simulation_core PRIVATE ../policies)
# Pairing scalar updates into vectors only adds shuffles here.
target_compile_options(stockproof_simulation_core PRIVATE -fno-tree-slp-vectorize)
