# The fuzzers are built wherever Clang builds with AddressSanitizer. Each is then a short seeded
# test; scripts/fuzz runs them for longer.
set(fuzzers osc framing text pattern yaml http sound preset show midi)
set(fuzzed_libraries ffdn_midi ffdn_net ffdn_sound_files Boost::headers)
find_package(Boost 1.74 REQUIRED CONFIG)

if(NOT (CMAKE_CXX_COMPILER_ID MATCHES Clang AND FFDN_SANITIZE MATCHES address))
  # This puts them in the compilation database, for the linter.
  list(TRANSFORM fuzzers APPEND _fuzzer.cpp)
  add_library(fuzzer_sources OBJECT EXCLUDE_FROM_ALL ${fuzzers})
  target_link_libraries(fuzzer_sources PRIVATE ${fuzzed_libraries})
  set_target_properties(fuzzer_sources PROPERTIES UNITY_BUILD OFF)
  return()
endif()

# Coverage counters would slow the engine, so of the core only the parameters get them.
foreach(library ffdn_protocol ffdn_control ffdn_preset_files ffdn_settings ffdn_midi ffdn_net
                ffdn_sound_files)
  target_compile_options(${library} PRIVATE -fsanitize=fuzzer-no-link)
endforeach()
file(GLOB parameter_sources ${PROJECT_SOURCE_DIR}/core/parameters/*.cpp)
set_property(SOURCE ${parameter_sources} TARGET_DIRECTORY ffdn_core
  APPEND PROPERTY COMPILE_OPTIONS -fsanitize=fuzzer-no-link)

add_custom_target(fuzzers)
foreach(name IN LISTS fuzzers)
  add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
  target_link_libraries(${name}_fuzzer PRIVATE ${fuzzed_libraries})
  target_compile_options(${name}_fuzzer PRIVATE -O1 -fsanitize=fuzzer)
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  set_target_properties(${name}_fuzzer PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  add_dependencies(fuzzers ${name}_fuzzer)
  add_test(NAME fuzz_${name}
    COMMAND ${FFDN_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py ${PROJECT_BINARY_DIR} ${name})
  set_tests_properties(fuzz_${name} PROPERTIES LABELS fuzz)
endforeach()
