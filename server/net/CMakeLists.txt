find_package(Boost 1.74 REQUIRED CONFIG)

add_library(ffdn_net STATIC
  access.cpp
  address_lookup.cpp
  client.cpp
  client_registry.cpp
  datagrams.cpp
  echo_filter.cpp
  event_loop.cpp
  feedback.cpp
  fixed_targets.cpp
  http_client.cpp
  listener.cpp
  refusal_log.cpp
  sender.cpp
  server.cpp
  session_commands.cpp
  stream_client.cpp
  udp_port.cpp
  udp_subscribers.cpp
  web_origin.cpp
  website.cpp
  websocket_client.cpp
  zeroconf.cpp
)
target_link_libraries(ffdn_net PUBLIC ffdn_settings)
target_link_libraries(ffdn_net PRIVATE Boost::headers Threads::Threads)

pkg_check_modules(avahi IMPORTED_TARGET avahi-client)
if(avahi_FOUND)
  target_link_libraries(ffdn_net PRIVATE PkgConfig::avahi)
  set_source_files_properties(zeroconf.cpp
    PROPERTIES COMPILE_DEFINITIONS FFDN_HAS_AVAHI)
endif()
