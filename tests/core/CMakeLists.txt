ffdn_add_test(design ffdn_test_support
  design/attenuation_test.cpp
  design/matrices_test.cpp
  design/random_test.cpp
)

ffdn_add_test(engine ffdn_test_support
  engine/cue_stress_test.cpp
  engine/cue_test.cpp
  engine/library_test.cpp
  engine/network_player_test.cpp
  engine/order_test.cpp
  engine/parameter_table_test.cpp
  engine/planner_test.cpp
  engine/processor_test.cpp
)

ffdn_add_test(failed_design ffdn_test_support
  engine/failed_design_test.cpp
  ../support/failing_allocator.cpp
)

ffdn_add_test(howl "ffdn_test_support;ffdn_analysis" howl/howl_guard_test.cpp)

ffdn_add_test(realtime ffdn_test_support engine/realtime_test.cpp)

ffdn_add_test(sound "ffdn_test_support;ffdn_analysis"
  sound/click_test.cpp
  sound/decay_test.cpp
  sound/fade_test.cpp
  sound/hall_test.cpp
  sound/level_test.cpp
  sound/move_test.cpp
)

ffdn_add_test(room "ffdn_test_support;ffdn_analysis"
  room/dynamics_test.cpp
  room/reflections_test.cpp
  room/rotation_test.cpp
  room/spillover_test.cpp
  room/tone_test.cpp
)

ffdn_add_test(analysis ffdn_analysis
  analysis/fit_test.cpp
  analysis/inspection_test.cpp
  analysis/measures_test.cpp
  analysis/modes_test.cpp
)

ffdn_add_test(parameters ffdn::core
  parameters/parameters_test.cpp
)
