target_sources(ffdn_core PRIVATE
  matrix_types.cpp
  random.cpp
  scattering.cpp
  unitary.cpp
)
