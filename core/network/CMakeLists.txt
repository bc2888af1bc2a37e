target_link_libraries(ffdn_core PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)

target_sources(ffdn_core PRIVATE
  ambisonics.cpp
  biquad.cpp
  evaluate.cpp
  expand.cpp
  linear_algebra.cpp
  matrix.cpp
  plain_loop.cpp
  validate.cpp
)
