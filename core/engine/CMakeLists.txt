target_sources(ffdn_core PRIVATE
  engine.cpp
  layer.cpp
  layout.cpp
  reflections.cpp
  strip.cpp
  transition_limiter.cpp
  voice.cpp
  wet/dynamics.cpp
  wet/equalizer.cpp
)
