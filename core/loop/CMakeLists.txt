target_sources(ffdn_core PRIVATE
  feedback_path.cpp
  program.cpp
  segment.cpp
  tank.cpp
  tank_crossfade.cpp
  tap_crossfade.cpp
)
