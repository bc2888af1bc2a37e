find_package(nlohmann_json REQUIRED)

add_library(ffdn_protocol STATIC
  framing.cpp
  ip_address.cpp
  osc.cpp
  oscquery.cpp
  pattern.cpp
  stream.cpp
  text.cpp
)
target_link_libraries(ffdn_protocol PUBLIC ffdn::core PRIVATE nlohmann_json::nlohmann_json)

add_subdirectory(touchosc)
