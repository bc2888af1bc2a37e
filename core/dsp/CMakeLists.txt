target_sources(ffdn_core PRIVATE
  channel_filter.cpp
  convolver.cpp
  delay_bank.cpp
  fade.cpp
  fft.cpp
  filter_bank.cpp
  fir_matrix.cpp
  glide.cpp
  kernels.cpp
  limiter.cpp
  matrix_product.cpp
  modulation_lfo.cpp
  multitap_delay.cpp
  output_rotation.cpp
  stereo_convolver.cpp
)

# Highway's library only tells which x86 extensions a processor has. The rest is headers.
target_include_directories(ffdn_core SYSTEM PRIVATE ${FFDN_HIGHWAY_INCLUDE} ${FFDN_KISSFFT_INCLUDE})
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86|AMD64|i.86")
  target_link_libraries(ffdn_core PRIVATE $<BUILD_INTERFACE:hwy>)
endif()

# Highway includes this file again for each instruction set.
set_source_files_properties(kernels.cpp TARGET_DIRECTORY ffdn_core PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
