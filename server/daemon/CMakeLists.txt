find_package(CLI11 REQUIRED)

add_library(ffdn_daemon STATIC
  audio_events.cpp
  daemon.cpp
  default_input_mute.cpp
  flags.cpp
  howl_memory.cpp
  live_show.cpp
  midi_service.cpp
  muted_start.cpp
  preset_uses.cpp
  service.cpp
  setup.cpp
)
target_link_libraries(ffdn_daemon PUBLIC ffdn_audio ffdn_web PRIVATE CLI11::CLI11)
target_compile_definitions(ffdn_daemon PRIVATE FFDN_VERSION="${PROJECT_VERSION}")
# Parsing flags needs no speed, and CLI11 compiles several times quicker unoptimised.
set_source_files_properties(flags.cpp PROPERTIES COMPILE_OPTIONS -O0)

pkg_check_modules(Systemd IMPORTED_TARGET libsystemd)
if(Systemd_FOUND)
  target_link_libraries(ffdn_daemon PRIVATE PkgConfig::Systemd)
  target_compile_definitions(ffdn_daemon PRIVATE FFDN_HAS_SYSTEMD)
endif()

add_executable(ffdnd main.cpp)
target_link_libraries(ffdnd PRIVATE ffdn_daemon)
