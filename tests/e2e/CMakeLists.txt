# Debian's packages of pytest and SciPy belong to this interpreter, whatever comes first in PATH.
find_program(FFDN_PYTHON python3 HINTS /usr/bin REQUIRED)

# ffdn_add_e2e_test(NAME) runs test_NAME.py. The status for a skip is conftest.py's.
function(ffdn_add_e2e_test name)
  add_test(NAME e2e_${name}
    COMMAND ${PROJECT_SOURCE_DIR}/scripts/lib/with-sound-servers
            ${FFDN_PYTHON} -B -m pytest -q -rs -p no:cacheprovider test_${name}.py
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(e2e_${name} PROPERTIES
    ENVIRONMENT FFDN_BUILD_DIR=${PROJECT_BINARY_DIR} LABELS e2e TIMEOUT 3600 SKIP_RETURN_CODE 77)
endfunction()

ffdn_add_e2e_test(analyze)
ffdn_add_e2e_test(fades)
ffdn_add_e2e_test(fit)
ffdn_add_e2e_test(fit_layouts)
ffdn_add_e2e_test(modes)
ffdn_add_e2e_test(paper)
ffdn_add_e2e_test(networks)
ffdn_add_e2e_test(next_start)
ffdn_add_e2e_test(offline)
ffdn_add_e2e_test(parameter_limits)
ffdn_add_e2e_test(presets)
ffdn_add_e2e_test(room)
ffdn_add_e2e_test(sound_files)
ffdn_add_e2e_test(show_model)
ffdn_add_e2e_test(stage)
ffdn_add_e2e_test(storage)
ffdn_add_e2e_test(touchosc)

pkg_check_modules(Jack REQUIRED IMPORTED_TARGET jack)
foreach(client jack_midi_device jack_probe jack_pass_through jack_room)
  add_executable(${client} ${client}.cpp)
  target_link_libraries(${client} PRIVATE PkgConfig::Jack Threads::Threads)
  set_target_properties(${client} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
endforeach()
target_link_libraries(jack_room PRIVATE ffdn_test_support)

pkg_check_modules(Alsa REQUIRED IMPORTED_TARGET alsa)
add_library(alsa_test_card MODULE alsa_test_card.cpp)
target_link_libraries(alsa_test_card PRIVATE PkgConfig::Alsa)
target_compile_definitions(alsa_test_card PRIVATE PIC)  # ALSA's macros then export the plug-in
set_target_properties(alsa_test_card PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
ffdn_add_e2e_test(alsa)

ffdn_add_e2e_test(daemon)
ffdn_add_e2e_test(manual)
ffdn_add_e2e_test(reload)
ffdn_add_e2e_test(service)
if(NOT FFDN_SANITIZE)
  ffdn_add_e2e_test(package)
  ffdn_add_e2e_test(install)
  ffdn_add_e2e_test(fit_rooms)
  # A sanitizer ends the program when memory runs out, where `new` would throw.
  ffdn_add_e2e_test(short_of_memory)
endif()
# A plain host can't load a sanitized plug-in.
if(NOT FFDN_SANITIZE)
  pkg_check_modules(Lilv REQUIRED IMPORTED_TARGET lilv-0)
  add_executable(lv2_save_state lv2_save_state.cpp)
  target_link_libraries(lv2_save_state PRIVATE PkgConfig::Lilv)
  set_target_properties(lv2_save_state PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  ffdn_add_e2e_test(plugin)
endif()
ffdn_add_e2e_test(default_input_mute)
ffdn_add_e2e_test(howl_guard)
ffdn_add_e2e_test(jack)
ffdn_add_e2e_test(jack_faults)
ffdn_add_e2e_test(jack_graph)
ffdn_add_e2e_test(midi)
ffdn_add_e2e_test(overload)
# It fills a core at real-time priority, and sizes its load by what it measures.
set_tests_properties(e2e_overload PROPERTIES RUN_SERIAL ON)
ffdn_add_e2e_test(page_midi)
ffdn_add_e2e_test(pulse)
ffdn_add_e2e_test(pulse_devices)

pkg_check_modules(Systemd REQUIRED IMPORTED_TARGET libsystemd)
add_executable(rtkit_stand_in rtkit_stand_in.cpp)
target_link_libraries(rtkit_stand_in PRIVATE PkgConfig::Systemd)
set_target_properties(rtkit_stand_in PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
ffdn_add_e2e_test(pipewire)
ffdn_add_e2e_test(pipewire_cards)
ffdn_add_e2e_test(pipewire_desktop)

ffdn_add_e2e_test(clients)
ffdn_add_e2e_test(events)
ffdn_add_e2e_test(fit_route)
ffdn_add_e2e_test(http)
ffdn_add_e2e_test(lan)
ffdn_add_e2e_test(limits)
ffdn_add_e2e_test(metrics)
ffdn_add_e2e_test(page)
ffdn_add_e2e_test(protocol)
ffdn_add_e2e_test(proxy)
ffdn_add_e2e_test(uploads)
