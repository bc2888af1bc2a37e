# scripts/soak runs this for a day of audio. Three minutes of it keep it in working order.
add_executable(offline_soak offline_soak.cpp)
target_link_libraries(offline_soak PRIVATE ffdn_settings)
set_target_properties(offline_soak PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
if(NOT FFDN_SANITIZE)
  add_test(NAME soak COMMAND offline_soak 0.05)
endif()
