target_sources(ffdn_core PRIVATE
  gain_ceilings.cpp
  growth_detector.cpp
  howl_detector.cpp
  howl_guard.cpp
  input_spectrum.cpp
  probe.cpp
)
