target_sources(ffdn_server PRIVATE
  address_tree.cpp
  arguments.cpp
  controller.cpp
  help.cpp
  query_tree.cpp
  reverb.cpp
  status.cpp
  transaction.cpp
)
set_source_files_properties(status.cpp TARGET_DIRECTORY ffdn_server
  PROPERTIES COMPILE_DEFINITIONS FFDN_VERSION="${PROJECT_VERSION}")
