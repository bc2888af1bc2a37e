# ffdn_add_bench(NAME LIBRARY SOURCE...) makes the program NAME_bench, for scripts/bench.
function(ffdn_add_bench name library)
  add_executable(${name}_bench ${ARGN})
  target_link_libraries(${name}_bench PRIVATE ${library})
  set_target_properties(${name}_bench PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
endfunction()

pkg_check_modules(Lilv REQUIRED IMPORTED_TARGET lilv-0)
add_library(ffdn_bench STATIC ladspa_plugin.cpp lv2_plugin.cpp stopwatch.cpp subjects.cpp table.cpp)
target_link_libraries(ffdn_bench PUBLIC ffdn_test_support ffdn_analysis PRIVATE PkgConfig::Lilv)

ffdn_add_bench(analysis ffdn_analysis analysis.cpp)
ffdn_add_bench(engine "ffdn_bench;ffdn_settings" engine.cpp)
ffdn_add_bench(sound ffdn_bench sound.cpp)
ffdn_add_bench(release ffdn_bench release.cpp)
ffdn_add_bench(level ffdn_test_support level.cpp)
ffdn_add_bench(feedback "ffdn_test_support;ffdn_analysis;ffdn_settings" feedback.cpp)
ffdn_add_bench(howl "ffdn_test_support;ffdn_settings" howl.cpp)
ffdn_add_bench(control ffdn_protocol control.cpp)
target_link_libraries(control_bench PRIVATE Threads::Threads)
ffdn_add_bench(recall "ffdn_test_support;ffdn_settings;ffdn_sound_files" recall.cpp)

pkg_check_modules(Jack REQUIRED IMPORTED_TARGET jack)
ffdn_add_bench(midi "ffdn::core;PkgConfig::Jack;Threads::Threads" midi.cpp)

find_library(FFDN_ZITA_CONVOLVER zita-convolver REQUIRED)
ffdn_add_bench(fit "ffdn_bench;${FFDN_ZITA_CONVOLVER}" fit.cpp zita_convolver.cpp)
