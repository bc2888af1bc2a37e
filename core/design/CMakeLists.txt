target_sources(ffdn_core PRIVATE
  attenuation.cpp
  custom.cpp
  decay_curve.cpp
  design.cpp
  energy.cpp
  filters.cpp
  main_delays.cpp
  matrix_shape.cpp
  power_after_switch.cpp
)
