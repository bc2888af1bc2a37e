pkg_check_modules(lv2 REQUIRED IMPORTED_TARGET lv2)
set(bundle ${PROJECT_BINARY_DIR}/lv2/ffdn.lv2)

add_library(ffdn_plugin STATIC
  designer.cpp
  entry.cpp
  instance.cpp
  loaded_preset.cpp
  messages.cpp
  mixer.cpp
  ports.cpp
  render_detector.cpp
  state.cpp
)
target_link_libraries(ffdn_plugin PUBLIC ffdn_preset_files PkgConfig::lv2)
set_target_properties(ffdn_plugin PROPERTIES POSITION_INDEPENDENT_CODE ON)

# A host loads many plug-ins into one process, so all but the entry point stays hidden.
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
add_library(ffdn_lv2 MODULE module.cpp)
target_link_libraries(ffdn_lv2 PRIVATE ffdn_plugin)
target_link_options(ffdn_lv2 PRIVATE LINKER:--version-script=${exports} LINKER:--as-needed)
set_target_properties(ffdn_lv2 PROPERTIES
  PREFIX "" OUTPUT_NAME ffdn LIBRARY_OUTPUT_DIRECTORY ${bundle} LINK_DEPENDS ${exports})

# LV2 has no major version, and takes an odd number for a pre-release.
math(EXPR minor_version "2 * (100 * ${PROJECT_VERSION_MAJOR} + ${PROJECT_VERSION_MINOR})")
math(EXPR micro_version "2 * ${PROJECT_VERSION_PATCH}")
add_executable(describe_plugin describe.cpp)
target_link_libraries(describe_plugin PRIVATE ffdn_plugin)
target_compile_definitions(describe_plugin PRIVATE
  FFDN_LV2_MINOR_VERSION=${minor_version} FFDN_LV2_MICRO_VERSION=${micro_version})
set_target_properties(describe_plugin PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# In a cross build, CMake puts CMAKE_CROSSCOMPILING_EMULATOR before the program.
add_custom_command(OUTPUT ${bundle}/manifest.ttl
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${bundle}/presets
  COMMAND describe_plugin ${bundle}
  DEPENDS describe_plugin
  COMMENT "Describing the LV2 plug-in"
  VERBATIM)
add_custom_target(lv2_bundle ALL DEPENDS ${bundle}/manifest.ttl)
add_dependencies(lv2_bundle ffdn_lv2)

# Hosts look in lib/lv2, whatever the architecture's own library folder is.
install(TARGETS ffdn_lv2 DESTINATION lib/lv2/ffdn.lv2)
install(DIRECTORY ${bundle} DESTINATION lib/lv2 FILES_MATCHING PATTERN *.ttl)
