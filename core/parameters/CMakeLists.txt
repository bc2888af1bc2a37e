target_sources(ffdn_core PRIVATE
  table.cpp
  text.cpp
  values.cpp
  words.cpp
)
