stockproof_layer(analytic
  SOURCES
    src/analyze.cpp
    src/assumptions.cpp
    src/numerics/count_distribution.cpp
    src/numerics/level_costs.cpp
    src/numerics/poisson_counts.cpp
    src/numerics/quadrature.cpp
    src/numerics/renewal_search.cpp
    src/numerics/work.cpp
    src/optimize.cpp
    src/poisson/compound_model.cpp
    src/poisson/compound_solver.cpp
    src/poisson/poisson_solver.cpp
    src/production/arrival_counts.cpp
    src/production/production_solver.cpp
    src/production/queue_length.cpp
    src/solver.cpp
    src/window/window.cpp
    src/window/window_model.cpp
    src/window/window_search.cpp
  PUBLIC stockproof::scenario
  PRIVATE Boost::headers Eigen3::Eigen fmt::fmt)
