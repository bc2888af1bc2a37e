add_library(ffdn_core STATIC)
add_library(ffdn::core ALIAS ffdn_core)
target_include_directories(ffdn_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_compile_features(ffdn_core PUBLIC cxx_std_20)
target_link_libraries(ffdn_core PUBLIC Threads::Threads)
set_target_properties(ffdn_core PROPERTIES POSITION_INDEPENDENT_CODE ON EXPORT_NAME core)

add_subdirectory(network)
add_subdirectory(design)
