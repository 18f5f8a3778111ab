stockproof_layer(validation
  SOURCES src/comparison.cpp src/validate.cpp
  PUBLIC stockproof::analytic stockproof::simulation
  PRIVATE fmt::fmt)
