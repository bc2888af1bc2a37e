target_sources(ffdn_core PRIVATE
  attenuation.cpp
  custom.cpp
  decay_curve.cpp
  design.cpp
  energy.cpp
  filters.cpp
  image_sources.cpp
  main_delays.cpp
  matrix_shape.cpp
  modelled_reflections.cpp
  octave_equalizer.cpp
  power_after_switch.cpp
  recorded_reflections.cpp
  resample.cpp
  sparse_fit.cpp
  width.cpp
)
