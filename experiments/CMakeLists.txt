stockproof_layer(experiments
  PUBLIC stockproof::validation
  PRIVATE ${stockproof_fmt}
  HEADERS Eigen3::Eigen nlohmann_json::nlohmann_json)

stockproof_part(fit SOURCES
  src/fit/diagnostics.cpp
  src/fit/fit.cpp
  src/fit/gaps.cpp
  src/fit/hidden_state_fit.cpp
  src/fit/independent_models.cpp
  src/fit/mmpp_evidence.cpp
  src/fit/mmpp_fit.cpp
  src/fit/pattern_calendar.cpp
  src/fit/pattern_means.cpp
  src/fit/pattern_models.cpp
  src/fit/pattern_tests.cpp
  src/fit/resolution.cpp
  src/fit/state_models.cpp)

stockproof_part(forecasts LEVEL -O3 SOURCES
  src/plan/catalogue.cpp
  src/plan/cycles.cpp
  src/plan/forecaster.cpp
  src/plan/item_record.cpp
  src/plan/levels.cpp
  src/plan/seasons.cpp
  src/plan/spreads.cpp
  src/plan/tails.cpp)

stockproof_part(plan LEVEL -O1 SOURCES
  src/plan/holdout.cpp
  src/plan/item_model.cpp
  src/plan/item_plan.cpp
  src/plan/item_setting.cpp
  src/plan/item_table.cpp
  src/plan/ordering.cpp
  src/plan/plan.cpp
  src/plan/promises.cpp
  src/plan/reviews.cpp
  src/plan/searched_levels.cpp
  src/plan/summary.cpp)

stockproof_part(networks LEVEL -O1 SOURCES
  src/search/network_descent.cpp
  src/search/network_levels.cpp
  src/search/network_moves.cpp
  src/search/network_search.cpp
  src/search/network_targets.cpp)

stockproof_part(core LEVEL -O1 SOURCES
  src/paired.cpp
  src/search/best_policy.cpp
  src/search/exact_search.cpp
  src/search/first_guess.cpp
  src/search/grouped_demand.cpp
  src/search/level_calibration.cpp
  src/search/lumps.cpp
  src/search/nearby_costs.cpp
  src/search/pattern_search.cpp
  src/search/policy_kinds.cpp
  src/search/period_guesses.cpp
  src/search/policy_shape.cpp
  src/search/policy_space.cpp
  src/search/problem.cpp
  src/search/rough_model.cpp
  src/search/search_runs.cpp
  src/search/selection.cpp
  src/search/simulation_search.cpp
  src/search/simulation_work.cpp
  src/search/targets.cpp
  src/stress/breaking_point.cpp
  src/stress/distortions.cpp
  src/stress/patterns.cpp
  src/stress/shock_response.cpp
  src/stress/short_paths.cpp
  src/stress/standard_set.cpp
  src/stress/stress.cpp
  src/stress/stress_plan.cpp
  src/sweep/cases.cpp
  src/sweep/grid.cpp
  src/sweep/path_columns.cpp
  src/sweep/results_file.cpp
  src/sweep/rows.cpp
  src/sweep/summary.cpp
  src/sweep/sweep.cpp
  src/sweep/task_results.cpp)
