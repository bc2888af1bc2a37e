target_sources(ffdn_core PRIVATE
  engine.cpp
  layout.cpp
  strip.cpp
  transition_limiter.cpp
  voice.cpp
)
