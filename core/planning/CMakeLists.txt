target_sources(ffdn_core PRIVATE
  scene_builder.cpp
  decay_correction.cpp
  level_correction.cpp
  planner.cpp
  strip_plan.cpp
  voice_plan.cpp
  wet_stages.cpp
)
