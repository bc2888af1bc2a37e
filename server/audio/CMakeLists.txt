target_sources(ffdn_server PRIVATE
  audio_callback.cpp audio_setup.cpp designer.cpp device_log.cpp device_watcher.cpp devices.cpp
  input_loop.cpp live_engine.cpp load_meter.cpp priority.cpp recorder.cpp stall_detector.cpp
  supervisor.cpp ticks.cpp)

add_subdirectory(backends)
