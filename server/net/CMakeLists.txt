find_package(Boost 1.74 REQUIRED CONFIG)

target_sources(ffdn_server PRIVATE
  access.cpp
  client.cpp
  client_registry.cpp
  datagrams.cpp
  event_loop.cpp
  feedback.cpp
  fixed_targets.cpp
  http_client.cpp
  ip_address.cpp
  listener.cpp
  options.cpp
  sender.cpp
  sent_log.cpp
  server.cpp
  session_commands.cpp
  stream_client.cpp
  udp_port.cpp
  udp_subscribers.cpp
  website.cpp
  websocket_client.cpp
  zeroconf.cpp
)
target_link_libraries(ffdn_server PRIVATE Boost::headers Threads::Threads)

pkg_check_modules(avahi IMPORTED_TARGET GLOBAL avahi-client)
if(avahi_FOUND)
  target_link_libraries(ffdn_server PRIVATE PkgConfig::avahi)
  set_source_files_properties(zeroconf.cpp TARGET_DIRECTORY ffdn_server
    PROPERTIES COMPILE_DEFINITIONS FFDN_HAS_AVAHI)
endif()
