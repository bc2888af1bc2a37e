# All but soxr are libraries that libsndfile loads anyway.
pkg_check_modules(SoundFiles REQUIRED IMPORTED_TARGET sndfile flac libmpg123 ogg soxr)

add_library(ffdn_sound_files STATIC
  decoder.cpp
  ffmpeg_decoder.cpp
  flac_decoder.cpp
  flac_tags.cpp
  format_converter.cpp
  input_file.cpp
  interleaving.cpp
  mpeg_decoder.cpp
  ogg_decoder.cpp
  pcm_checks.cpp
  sndfile_decoder.cpp
  sndfile_handle.cpp
  sound_loop.cpp
  sound_reader.cpp
  sound_writer.cpp
  speakers.cpp
  uploaded_sound.cpp
)
target_link_libraries(ffdn_sound_files PUBLIC ffdn_settings)

target_link_libraries(ffdn_sound_files PRIVATE PkgConfig::SoundFiles)

# At -O2, GCC doesn't vectorise a loop of unknown length.
set_source_files_properties(interleaving.cpp PROPERTIES COMPILE_OPTIONS -O3)
