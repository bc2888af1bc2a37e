target_sources(ffdn_core PRIVATE
  random.cpp
)
