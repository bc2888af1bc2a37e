# A library of its own, since the engine and the installed library do without it.
add_library(ffdn_analysis STATIC
  aberth.cpp
  bands.cpp
  characteristic.cpp
  clarity.cpp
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
  noise_floor.cpp
  onset.cpp
  operations.cpp
  operations_study.cpp
  parallel.cpp
  recording_faults.cpp
  residues.cpp
  response.cpp
  response_analysis.cpp
  response_warnings.cpp
  resynthesis.cpp
  schroeder.cpp
  sorted_density.cpp
  sound_figures.cpp
  statistics.cpp
  study_networks.cpp
  tail.cpp
)
target_link_libraries(ffdn_analysis PUBLIC ffdn::core PRIVATE Eigen3::Eigen)
target_include_directories(ffdn_analysis SYSTEM PRIVATE ${FFDN_KISSFFT_INCLUDE} ${FFDN_HIGHWAY_INCLUDE})

# Highway includes this file again for each instruction set.
set_source_files_properties(deflation.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
