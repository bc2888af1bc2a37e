find_package(spdlog REQUIRED)

add_library(ffdn_common STATIC failure.cpp log.cpp)
target_link_libraries(ffdn_common PUBLIC ffdn::core PRIVATE spdlog::spdlog)
