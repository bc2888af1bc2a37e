target_sources(ffdn_core PRIVATE
  biquad.cpp
  matrix.cpp
)
