find_package(Catch2 REQUIRED)

if(Catch2_VERSION VERSION_LESS 3)
  add_library(ffdn_catch STATIC support/catch_main.cpp)
  target_compile_options(ffdn_catch PRIVATE -O0)
  target_link_libraries(ffdn_catch PUBLIC Catch2::Catch2)
else()
  add_library(ffdn_catch INTERFACE)
  target_link_libraries(ffdn_catch INTERFACE Catch2::Catch2WithMain)
endif()

add_library(ffdn_test_support STATIC
  support/feedback_room.cpp
  support/howl_trials.cpp
  support/overshoot.cpp
  support/random_designs.cpp
  support/rig.cpp
  support/signals.cpp
)
target_link_libraries(ffdn_test_support PUBLIC ffdn::core)
if(FFDN_SANITIZE)
  target_compile_definitions(ffdn_test_support PUBLIC FFDN_SANITIZED)
endif()

# ffdn_add_test(NAME LIBRARY SOURCE...) makes the program NAME_tests. Tests compile unoptimised,
# which is several times quicker; the code that they test stays optimised.
function(ffdn_add_test name library)
  add_executable(${name}_tests ${ARGN})
  target_link_libraries(${name}_tests PRIVATE ${library} ffdn_catch)
  target_compile_options(${name}_tests PRIVATE -O0)
  target_compile_definitions(${name}_tests PRIVATE FFDN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  set_target_properties(${name}_tests PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  add_test(NAME ${name} COMMAND ${name}_tests)
endfunction()

add_subdirectory(core)
if(FFDN_PROGRAMS)
  add_subdirectory(protocol)
  add_subdirectory(server)
  add_subdirectory(plugin)
  add_subdirectory(e2e)
  add_subdirectory(page)
  add_subdirectory(bench)
  add_subdirectory(fuzz)
  add_subdirectory(soak)
endif()
