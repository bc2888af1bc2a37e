# Debian's packages of pytest and SciPy belong to this interpreter, whatever comes first in PATH.
find_program(FFDN_PYTHON python3 HINTS /usr/bin REQUIRED)

# ffdn_add_e2e_test(NAME [JACK]) runs test_NAME.py. JACK servers share their clients' sockets
# whatever their names, so tests that start one take turns.
function(ffdn_add_e2e_test name)
  add_test(NAME e2e_${name}
    COMMAND ${PROJECT_SOURCE_DIR}/scripts/lib/with-sound-servers
            ${FFDN_PYTHON} -B -m pytest -q -rs -p no:cacheprovider test_${name}.py
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(e2e_${name} PROPERTIES
    ENVIRONMENT FFDN_BUILD_DIR=${PROJECT_BINARY_DIR} LABELS e2e TIMEOUT 600)
  if("JACK" IN_LIST ARGN)
    set_tests_properties(e2e_${name} PROPERTIES RESOURCE_LOCK jack LABELS "e2e;jack")
  endif()
endfunction()

ffdn_add_e2e_test(analyze)
ffdn_add_e2e_test(modes)
ffdn_add_e2e_test(paper)
ffdn_add_e2e_test(networks)
ffdn_add_e2e_test(offline)
ffdn_add_e2e_test(presets)
ffdn_add_e2e_test(storage)
ffdn_add_e2e_test(touchosc)

pkg_check_modules(Jack REQUIRED IMPORTED_TARGET jack)
add_executable(jack_probe jack_probe.cpp)
target_link_libraries(jack_probe PRIVATE PkgConfig::Jack)
set_target_properties(jack_probe PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

ffdn_add_e2e_test(daemon)
ffdn_add_e2e_test(reload)
ffdn_add_e2e_test(service)
if(NOT FFDN_SANITIZE)
  ffdn_add_e2e_test(package)
  ffdn_add_e2e_test(install)
endif()
ffdn_add_e2e_test(jack JACK)
ffdn_add_e2e_test(jack_faults JACK)
ffdn_add_e2e_test(pulse)
ffdn_add_e2e_test(pipewire)
# These servers run against the clock, and drop samples on a busy machine.
set_tests_properties(e2e_pulse e2e_pipewire PROPERTIES RUN_SERIAL ON)
ffdn_add_e2e_test(clients)
ffdn_add_e2e_test(http)
ffdn_add_e2e_test(lan)
ffdn_add_e2e_test(limits)
ffdn_add_e2e_test(page)
ffdn_add_e2e_test(protocol)
