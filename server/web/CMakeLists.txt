find_package(nlohmann_json REQUIRED)

# The page's files are built in as they are, so that neither the build nor the daemon needs more.
file(GLOB page_files CONFIGURE_DEPENDS page/*.html page/*.css page/*.js page/*.svg)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
set(page_rows "")
foreach(page_file IN LISTS page_files)
  cmake_path(GET page_file FILENAME page_name)
  file(READ ${page_file} page_text)
  string(APPEND page_rows "        {\"${page_name}\", R\"page(${page_text})page\"},\n")
endforeach()
configure_file(page_files.cpp.in page_files.cpp @ONLY)

add_library(ffdn_web STATIC
  ${CMAKE_CURRENT_BINARY_DIR}/page_files.cpp
  admission.cpp
  audition.cpp
  defaults.cpp
  fit_report.cpp
  fit_service.cpp
  metrics.cpp
  page.cpp
  plots.cpp
  preset_service.cpp
  preview_service.cpp
  preview.cpp
  show_service.cpp
  worker.cpp
)
target_link_libraries(ffdn_web PUBLIC ffdn_net ffdn_sound_files ffdn_analysis)
target_link_libraries(ffdn_web PRIVATE nlohmann_json::nlohmann_json)
