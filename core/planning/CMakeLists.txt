target_sources(ffdn_core PRIVATE
  scene_builder.cpp
  decay_correction.cpp
  layer_plan.cpp
  level_correction.cpp
  planner.cpp
  reflection_plan.cpp
  strip_plan.cpp
  voice_plan.cpp
  wet_stages.cpp
)
