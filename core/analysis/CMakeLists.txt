# Only KissFFT's header is used: its template works in double, while its library is built for float.
find_path(FFDN_KISSFFT_INCLUDE kissfft.hh PATH_SUFFIXES kissfft REQUIRED)
target_include_directories(ffdn_core SYSTEM PRIVATE ${FFDN_KISSFFT_INCLUDE})

target_sources(ffdn_core PRIVATE
  aberth.cpp
  bands.cpp
  characteristic.cpp
  decay.cpp
  decay_study.cpp
  deflation.cpp
  density_fit.cpp
  determinant.cpp
  echo_density.cpp
  echo_path.cpp
  evaluator.cpp
  factors.cpp
  fourier.cpp
  group_delay.cpp
  inspection.cpp
  mixing_study.cpp
  mode_summary.cpp
  modes.cpp
  operations.cpp
  operations_study.cpp
  parallel.cpp
  residues.cpp
  response.cpp
  response_analysis.cpp
  resynthesis.cpp
  sorted_density.cpp
  sound_figures.cpp
  statistics.cpp
  study_networks.cpp
  tail.cpp
)
