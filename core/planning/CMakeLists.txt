target_sources(ffdn_core PRIVATE
  strip_plan.cpp
  decay_correction.cpp
  gain_sender.cpp
  layer_plan.cpp
  level_correction.cpp
  planner.cpp
  reflection_plan.cpp
  handover.cpp
  transition.cpp
  voice_plan.cpp
  wet_stages.cpp
)
