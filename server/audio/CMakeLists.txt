add_library(ffdn_audio STATIC
  audio_setup.cpp
  designer.cpp
  live_engine.cpp
  load_shedder.cpp
  supervisor.cpp
  callback/audio_callback.cpp
  callback/input_loop.cpp
  callback/load_meter.cpp
  callback/recorder.cpp
  callback/ticks.cpp
  watcher/device_log.cpp
  watcher/device_watcher.cpp
  watcher/stall_detector.cpp
)
target_link_libraries(ffdn_audio PUBLIC ffdn_sound_files ffdn_midi)

add_subdirectory(backends)
