target_sources(ffdn_audio PRIVATE backend_list.cpp clock.cpp devices.cpp drivers.cpp priority.cpp)

# JACK's library is loaded at run time, so only its headers are needed here.
pkg_check_modules(JackHeaders REQUIRED jack)
target_sources(ffdn_audio PRIVATE
  jack.cpp jack/graph.cpp jack/library.cpp jack/midi_client.cpp jack/midi_ports.cpp
  jack/patchbay.cpp jack/port_names.cpp jack/route.cpp jack/session.cpp)
target_include_directories(ffdn_audio SYSTEM PRIVATE ${JackHeaders_INCLUDE_DIRS})
target_link_libraries(ffdn_audio PRIVATE ${CMAKE_DL_LIBS})
if(FFDN_SANITIZE MATCHES "address|thread")
  # These sanitizers end a program that uses RTLD_DEEPBIND. They reach PipeWire under pw-jack.
  target_compile_definitions(ffdn_audio PRIVATE FFDN_NO_DEEPBIND)
endif()

pkg_check_modules(Alsa REQUIRED IMPORTED_TARGET alsa)
target_sources(ffdn_audio PRIVATE
  alsa.cpp alsa/cards.cpp alsa/duplex.cpp alsa/names.cpp alsa/pcm.cpp alsa/route.cpp
  alsa/samples.cpp alsa/stream.cpp)
target_link_libraries(ffdn_audio PRIVATE PkgConfig::Alsa)

pkg_check_modules(Pulse REQUIRED IMPORTED_TARGET libpulse libpulse-simple)
target_sources(ffdn_audio PRIVATE pulse.cpp pulse/route.cpp pulse/server.cpp pulse/stream.cpp)
target_link_libraries(ffdn_audio PRIVATE PkgConfig::Pulse)

pkg_check_modules(RtAudio REQUIRED IMPORTED_TARGET rtaudio>=5.2)
target_sources(ffdn_audio PRIVATE rtaudio/alsa.cpp rtaudio/pulse.cpp rtaudio/stream.cpp)
target_link_libraries(ffdn_audio PUBLIC PkgConfig::RtAudio)
