target_sources(ffdn_core PRIVATE
  offline.cpp
  processor.cpp
  reverb.cpp
)
