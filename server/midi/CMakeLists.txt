find_package(Boost 1.74 REQUIRED CONFIG)
pkg_check_modules(Alsa REQUIRED IMPORTED_TARGET alsa)

add_library(ffdn_midi STATIC
  binding_requests.cpp
  learning.cpp
  map_check.cpp
  mapping.cpp
  parser.cpp
  port_request.cpp
  queues.cpp
  sequencer.cpp
  surface.cpp
  surface_lessons.cpp
  target.cpp
  trace.cpp
)
target_link_libraries(ffdn_midi PUBLIC ffdn_settings PRIVATE Boost::headers PkgConfig::Alsa)
