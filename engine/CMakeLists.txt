stockproof_layer(engine
  PUBLIC Boost::headers
  PRIVATE Threads::Threads)

# This is one quantile, from many of Boost.Math's templates.
stockproof_part(student LEVEL -O1 SOURCES
  src/student.cpp)

stockproof_part(core SOURCES
  src/batch_series.cpp
  src/block_stream.cpp
  src/estimator.cpp
  src/experiment.cpp
  src/ordered_parallel.cpp
  src/pilot.cpp
  src/random_stream.cpp
  src/replicate.cpp
  src/replication_batch.cpp
  src/replication_record.cpp
  src/team.cpp
  src/warm_up.cpp
  src/work_meter.cpp)
