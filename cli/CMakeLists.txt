find_package(CLI11 REQUIRED)

add_executable(ffdn
  main.cpp
  export.cpp
  ir.cpp
  render.cpp
  rendering.cpp
  script.cpp
  sound_options.cpp
)
target_link_libraries(ffdn PRIVATE ffdn_server CLI11::CLI11)

# Parsing flags needs no speed, and CLI11 compiles several times quicker unoptimised.
set_source_files_properties(main.cpp PROPERTIES
  COMPILE_OPTIONS -O0 COMPILE_DEFINITIONS FFDN_VERSION="${PROJECT_VERSION}")
