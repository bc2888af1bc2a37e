target_sources(ffdn_core PRIVATE
  feedback_path.cpp
  network_player.cpp
  correction_gain.cpp
  program.cpp
  segment.cpp
  tank.cpp
  tap_crossfade.cpp
)
