ffdn_add_test(protocol ffdn_protocol
  osc_test.cpp
  text_test.cpp
)

find_package(nlohmann_json REQUIRED)
ffdn_add_test(captures ffdn_protocol captures_test.cpp)
target_link_libraries(captures_tests PRIVATE nlohmann_json::nlohmann_json)
set_tests_properties(captures PROPERTIES SKIP_REGULAR_EXPRESSION "skipped: no captures")
