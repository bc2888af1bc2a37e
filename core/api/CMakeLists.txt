target_sources(ffdn_core PRIVATE
  network_player.cpp
  offline.cpp
  processor.cpp
  reverb.cpp
)
