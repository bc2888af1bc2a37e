ffdn_add_test(plugin "ffdn_plugin;ffdn_test_support"
  audio_test.cpp
  offline_test.cpp
  preset_test.cpp
  test_host.cpp
  watch.cpp
  ../support/failing_allocator.cpp
)
target_link_options(plugin_tests PRIVATE
  LINKER:--wrap=pthread_mutex_lock,--wrap=posix_memalign,--wrap=clock_gettime)
set_source_files_properties(watch.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
