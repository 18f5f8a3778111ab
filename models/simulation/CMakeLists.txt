stockproof_layer(simulation
  SOURCES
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
    src/rules/batch_rule.cpp
    src/rules/custom_rule.cpp
    src/rules/myopic_rule.cpp
    src/rules/order_rule.cpp
    src/rules/scheduled_rules.cpp
    src/rules/up_to_rule.cpp
    src/run_scales.cpp
    src/sampler.cpp
    src/shelves/decaying_shelf.cpp
    src/shelves/fixed_life_shelf.cpp
    src/shelves/random_life_shelf.cpp
    src/shelves/shelf.cpp
    src/simulate.cpp
    src/site.cpp
    src/site_events.cpp
    src/site_ordering.cpp
    src/site_supply.cpp
    src/totals.cpp
  PUBLIC stockproof::engine stockproof::scenario
  PRIVATE fmt::fmt)
# A site's parts must be inlined into one another, so they are compiled together.
set_target_properties(stockproof_simulation PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_source_files_properties(src/network.cpp src/site.cpp src/site_events.cpp src/site_ordering.cpp
  src/site_supply.cpp PROPERTIES UNITY_GROUP site)
