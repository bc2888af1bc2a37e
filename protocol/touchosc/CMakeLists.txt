pkg_check_modules(zlib REQUIRED IMPORTED_TARGET GLOBAL zlib)

target_sources(ffdn_protocol PRIVATE
  control.cpp
  document.cpp
  layout.cpp
  page.cpp
)
target_link_libraries(ffdn_protocol PRIVATE PkgConfig::zlib)
