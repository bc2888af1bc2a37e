find_package(spdlog REQUIRED)

add_library(ffdn_server STATIC log.cpp)
target_link_libraries(ffdn_server PUBLIC ffdn_protocol PRIVATE spdlog::spdlog)

add_subdirectory(control)
add_subdirectory(settings)
