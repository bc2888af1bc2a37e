pkg_check_modules(RtAudio REQUIRED IMPORTED_TARGET rtaudio>=5.2)

target_sources(ffdn_server PRIVATE
  backends/clock.cpp designer.cpp device_log.cpp devices.cpp audio_callback.cpp device_watcher.cpp live_engine.cpp
  load_meter.cpp priority.cpp recorder.cpp backends/rtaudio.cpp supervisor.cpp ticks.cpp)
target_link_libraries(ffdn_server PRIVATE PkgConfig::RtAudio ${CMAKE_DL_LIBS})
