find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_path(FFDN_HIGHWAY_INCLUDE hwy/highway.h REQUIRED)
# Only KissFFT's header is used: its template works in double, while its library is built for float.
find_path(FFDN_KISSFFT_INCLUDE kissfft.hh PATH_SUFFIXES kissfft REQUIRED)

add_library(ffdn_core STATIC)
add_library(ffdn::core ALIAS ffdn_core)
add_dependencies(ffdn_core check_layers)
target_include_directories(ffdn_core PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
)
target_compile_features(ffdn_core PUBLIC cxx_std_20)
target_link_libraries(ffdn_core PUBLIC Threads::Threads)
# In position-independent code, GCC would otherwise inline no function that isn't marked for it.
target_compile_options(ffdn_core PRIVATE -fno-semantic-interposition)
set_target_properties(ffdn_core PROPERTIES POSITION_INDEPENDENT_CODE ON EXPORT_NAME core)

foreach(folder network matrices parameters design dsp loop howl engine planning api analysis)
  add_subdirectory(${folder})
endforeach()
