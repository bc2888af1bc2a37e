find_package(CLI11 REQUIRED)

add_executable(ffdn
  main.cpp
  export.cpp
  ir.cpp
  output_options.cpp
  presets.cpp
  render.cpp
  rendering.cpp
  script.cpp
  script_scenes.cpp
  sound_options.cpp
  touchosc.cpp
)

find_package(nlohmann_json REQUIRED)
target_link_libraries(ffdn PRIVATE nlohmann_json::nlohmann_json)
target_sources(ffdn PRIVATE
  analyze.cpp
  inspect.cpp
  modes.cpp
  study.cpp
  plot/axis.cpp
  plot/chart.cpp
  plot/matrix_figures.cpp
  plot/mode_figures.cpp
  plot/response_figures.cpp
  plot/series.cpp
  plot/study_figures.cpp
  plot/svg.cpp
  report/json.cpp
  report/output.cpp
  report/progress.cpp
  report/table.cpp
  fit.cpp
  plot/fit_figures.cpp
)
target_link_libraries(ffdn PRIVATE ffdn_sound_files ffdn_analysis CLI11::CLI11)

# Parsing flags needs no speed, and CLI11 compiles several times quicker unoptimised.
set_source_files_properties(main.cpp PROPERTIES
  COMPILE_OPTIONS -O0 COMPILE_DEFINITIONS FFDN_VERSION="${PROJECT_VERSION}")
