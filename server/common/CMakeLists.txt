find_package(spdlog REQUIRED)

add_library(ffdn_common STATIC event_log.cpp failure.cpp log.cpp)
target_link_libraries(ffdn_common PUBLIC ffdn::core PRIVATE spdlog::spdlog)
