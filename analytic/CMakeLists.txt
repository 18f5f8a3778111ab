stockproof_layer(analytic
  PUBLIC stockproof::scenario
  PRIVATE ${stockproof_fmt}
  HEADERS Boost::headers Eigen3::Eigen)

# Eigen's templates are instantiated in this part and the next.
stockproof_part(markovian SOURCES
  src/markovian/arrival_chain.cpp
  src/markovian/heuristics.cpp
  src/markovian/mmpp_solver.cpp
  src/markovian/modulated_model.cpp
  src/markovian/policy_iteration.cpp
  src/markovian/position_chain.cpp)

stockproof_part(numerics SOURCES
  src/markov/chain_size.cpp
  src/markov/growing_chain.cpp
  src/markov/markov_solver.cpp
  src/markov/markov_system.cpp
  src/markov/pipelines.cpp
  src/numerics/convolution.cpp
  src/numerics/count_distribution.cpp
  src/numerics/demand_law.cpp
  src/numerics/descent.cpp
  src/numerics/direct_solve.cpp
  src/numerics/krylov.cpp
  src/numerics/level_costs.cpp
  src/numerics/normal_loss.cpp
  src/numerics/phase_types.cpp
  src/numerics/poisson_counts.cpp
  src/numerics/quadrature.cpp
  src/numerics/sparse_chain.cpp
  src/numerics/state_index.cpp
  src/numerics/work.cpp)

stockproof_part(seasonal SOURCES
  src/seasonal/covered_periods.cpp
  src/seasonal/dynamic_program.cpp
  src/seasonal/layered_chain.cpp
  src/seasonal/period_fit.cpp
  src/seasonal/poisson_rates.cpp
  src/seasonal/position_process.cpp
  src/seasonal/position_solver.cpp
  src/seasonal/positions.cpp
  src/seasonal/schedule_search.cpp
  src/seasonal/seasons.cpp
  src/seasonal/stock_limits.cpp
  src/seasonal/stock_process.cpp)

stockproof_part(networks SOURCES
  src/echelon/batch_orders.cpp
  src/echelon/echelon_search.cpp
  src/echelon/echelon_solver.cpp
  src/echelon/level_menus.cpp
  src/echelon/lot_search.cpp
  src/echelon/mass_runs.cpp
  src/echelon/merged_stream.cpp
  src/echelon/renewal_stream.cpp
  src/echelon/serial_chain.cpp
  src/echelon/serial_solver.cpp
  src/echelon/store_orders.cpp
  src/echelon/supplier_delay.cpp
  src/echelon/two_echelon.cpp
  src/echelon/unit_orders.cpp
  src/echelon/warehouse_costs.cpp
  src/echelon/warehouse_model.cpp
  src/echelon/warehouse_search.cpp
  src/echelon/warehouse_solver.cpp)

stockproof_part(continuous SOURCES
  src/decay/decay_solver.cpp
  src/production/arrival_counts.cpp
  src/production/production_solver.cpp
  src/production/queue_length.cpp
  src/renewal/delay_search.cpp
  src/renewal/gamma_lateness.cpp
  src/renewal/lattice.cpp
  src/renewal/lattice_lateness.cpp
  src/renewal/phase_type_lateness.cpp
  src/renewal/renewal_model.cpp
  src/renewal/renewal_solver.cpp)

stockproof_part(core SOURCES
  src/analyze.cpp
  src/assumptions.cpp
  src/next_order.cpp
  src/no_stock.cpp
  src/optimize.cpp
  src/period_metrics.cpp
  src/periodic/backorder_solver.cpp
  src/periodic/chain_solver.cpp
  src/periodic/hidden_state_model.cpp
  src/periodic/hidden_state_solver.cpp
  src/periodic/order_bounds.cpp
  src/periodic/order_costs.cpp
  src/periodic/order_cover.cpp
  src/periodic/parameter_search.cpp
  src/periodic/period_system.cpp
  src/periodic/policy_chain.cpp
  src/periodic/policy_states.cpp
  src/periodic/short_lead_times.cpp
  src/periodic/stock_states.cpp
  src/periodic/value_iteration.cpp
  src/poisson/compound_solver.cpp
  src/poisson/one_for_one_solver.cpp
  src/poisson/poisson_solver.cpp
  src/solver.cpp
  src/stepped/batch_search.cpp
  src/stepped/pack_search.cpp
  src/stepped/position_law.cpp
  src/stepped/renewal_search.cpp
  src/stepped/stepped_model.cpp
  src/stepped/stepped_search.cpp
  src/stepped/steps.cpp
  src/textbook/formula.cpp
  src/textbook/formula_arguments.cpp
  src/textbook/safety_stock.cpp
  src/textbook/textbook_policy.cpp
  src/window/window.cpp
  src/window/window_model.cpp
  src/window/window_search.cpp)
