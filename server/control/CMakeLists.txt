add_library(ffdn_control STATIC
  address_tree.cpp
  arguments.cpp
  controller.cpp
  fades.cpp
  help.cpp
  midi_commands.cpp
  names.cpp
  preset_commands.cpp
  preset_view.cpp
  query_tree.cpp
  reverb.cpp
  scene.cpp
  scene_commands.cpp
  scene_list.cpp
  scene_saver.cpp
  set_list.cpp
  stage_commands.cpp
  status.cpp
  transaction.cpp
)
target_link_libraries(ffdn_control PUBLIC ffdn_common ffdn_protocol)
set_source_files_properties(status.cpp
  PROPERTIES COMPILE_DEFINITIONS FFDN_VERSION="${PROJECT_VERSION}")
