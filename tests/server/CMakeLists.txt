ffdn_add_test(daemon ffdn_audio
  audio_test.cpp
  event_log_test.cpp
  load_shedder_test.cpp
  log_test.cpp
)

ffdn_add_test(settings "ffdn_settings;ffdn_test_support"
  settings/configuration_test.cpp
  settings/format_1_test.cpp
  settings/format_2_test.cpp
  settings/format_3_test.cpp
  settings/network_file_test.cpp
  settings/open_microphones_test.cpp
  settings/presets_test.cpp
  settings/scene_store_test.cpp
  settings/show_file_test.cpp
  settings/state_test.cpp
)

ffdn_add_test(sound_files ffdn_audio
  sound_files/input_loop_test.cpp
  sound_files/sound_file_test.cpp
)

ffdn_add_test(control ffdn_net
  control/controller_test.cpp control/set_list_test.cpp control/stage_commands_test.cpp
  control/limits_test.cpp control/scenes_test.cpp
  net/access_test.cpp
  net/feedback_model_test.cpp
  net/feedback_test.cpp
  net/simulated_network.cpp
)

ffdn_add_test(midi ffdn_midi
  midi/bindings_test.cpp
  midi/learning_test.cpp
  midi/map_test.cpp
  midi/parser_test.cpp
  midi/scenes_test.cpp
  midi/surface_test.cpp
)

ffdn_add_test(backends ffdn_audio
  audio/alsa_names_test.cpp
  audio/alsa_samples_test.cpp
  audio/jack_patchbay_test.cpp
  audio/jack_port_names_test.cpp
  audio/jack_route_test.cpp
  audio/pulse_route_test.cpp
  audio/stall_detector_test.cpp
)

ffdn_add_test(reload ffdn_daemon
  reload_test.cpp
  ../support/failing_allocator.cpp
)
