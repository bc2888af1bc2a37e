pkg_check_modules(yaml_cpp REQUIRED IMPORTED_TARGET yaml-cpp)

# The factory presets are built in, so that the programs need no file.
file(GLOB preset_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/config/presets/*.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${preset_files})
set(preset_rows "")
foreach(preset_file IN LISTS preset_files)
  cmake_path(GET preset_file FILENAME preset_name)
  file(READ ${preset_file} preset_text)
  string(APPEND preset_rows "        {\"${preset_name}\", R\"preset(${preset_text})preset\"},\n")
endforeach()
configure_file(factory_presets.cpp.in factory_presets.cpp @ONLY)

# All that it takes to read and write one preset. The plug-in links this alone.
add_library(ffdn_preset_files STATIC
  ${CMAKE_CURRENT_BINARY_DIR}/factory_presets.cpp
  disk.cpp
  encoding.cpp
  parameter_keys.cpp
  preset_file.cpp
  recording_key.cpp
  yaml.cpp
  yaml_tree.cpp
)
target_link_libraries(ffdn_preset_files PUBLIC ffdn::core PRIVATE PkgConfig::yaml_cpp)
set_target_properties(ffdn_preset_files PROPERTIES POSITION_INDEPENDENT_CODE ON)

add_library(ffdn_settings STATIC
  configuration.cpp
  control_options.cpp
  file_batch.cpp
  limits_key.cpp
  midi_map.cpp
  network_reader.cpp
  network_writer.cpp
  presets.cpp
  scene_keys.cpp
  scene_store.cpp
  show_reader.cpp
  show_store.cpp
  show_writer.cpp
  startup.cpp
  state.cpp
  state_writer.cpp
  storage.cpp
)
target_link_libraries(ffdn_settings PUBLIC ffdn_preset_files ffdn_control ffdn_common)
