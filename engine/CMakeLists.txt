stockproof_layer(engine
  SOURCES
    src/batch_series.cpp
    src/block_stream.cpp
    src/estimator.cpp
    src/experiment.cpp
    src/ordered_parallel.cpp
    src/pilot.cpp
    src/random_stream.cpp
    src/replicate.cpp
    src/student.cpp
    src/team.cpp
    src/warm_up.cpp
    src/work_meter.cpp
  PUBLIC Boost::headers
  PRIVATE Threads::Threads)
