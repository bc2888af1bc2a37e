target_sources(ffdn_core PRIVATE
  matrices.cpp
  random.cpp
  scattering.cpp
  unitary.cpp
)
