# Only KissFFT's header is used: its template works in double, while its library is built for float.
find_path(FFDN_KISSFFT_INCLUDE kissfft.hh PATH_SUFFIXES kissfft REQUIRED)
target_include_directories(ffdn_core SYSTEM PRIVATE ${FFDN_KISSFFT_INCLUDE})

target_sources(ffdn_core PRIVATE
  bands.cpp
  decay.cpp
  density_fit.cpp
  echo_density.cpp
  fourier.cpp
  response.cpp
  sorted_density.cpp
  sound_figures.cpp
  statistics.cpp
  tail.cpp
)
