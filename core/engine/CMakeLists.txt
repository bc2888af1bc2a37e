target_sources(ffdn_core PRIVATE
  layout.cpp
  strip.cpp
  transition_limiter.cpp
  voice.cpp
)
