# A library of its own, since the engine and the installed library do without it.
add_library(ffdn_analysis STATIC
  matrix/determinant.cpp
  matrix/echo_path.cpp
  matrix/evaluator.cpp
  matrix/factors.cpp
  matrix/group_delay.cpp
  matrix/inspection.cpp
  matrix/operations.cpp
  modes/aberth.cpp
  modes/characteristic.cpp
  modes/deflation.cpp
  modes/mode_summary.cpp
  modes/modes.cpp
  modes/residues.cpp
  modes/resynthesis.cpp
  numerics/fourier.cpp
  numerics/parallel.cpp
  numerics/statistics.cpp
  response/bands.cpp
  response/clarity.cpp
  response/decay.cpp
  response/density_fit.cpp
  response/echo_density.cpp
  response/noise_floor.cpp
  response/onset.cpp
  response/recording_faults.cpp
  response/response.cpp
  response/response_analysis.cpp
  response/response_warnings.cpp
  response/schroeder.cpp
  response/sorted_density.cpp
  response/sound_figures.cpp
  response/tail.cpp
  studies/decay_study.cpp
  studies/mixing_study.cpp
  studies/operations_study.cpp
  studies/study_networks.cpp
  fit/channels.cpp
  fit/comparison.cpp
  fit/correction.cpp
  fit/early_part.cpp
  fit/fit.cpp
  fit/lingering.cpp
  fit/measures.cpp
  fit/refinement.cpp
  fit/refusals.cpp
  fit/room.cpp
  fit/structure.cpp
  fit/structure_search.cpp
  fit/target.cpp
  fit/tone_filter.cpp
  fit/tuning.cpp
  fit/verdict.cpp
)
target_link_libraries(ffdn_analysis PUBLIC ffdn::core PRIVATE Eigen3::Eigen)
target_include_directories(ffdn_analysis SYSTEM PRIVATE ${FFDN_KISSFFT_INCLUDE} ${FFDN_HIGHWAY_INCLUDE})

# Highway includes this file again for each instruction set.
set_source_files_properties(modes/deflation.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
