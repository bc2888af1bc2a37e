target_sources(ffdn_core PRIVATE
  changes.cpp
  limits.cpp
  table.cpp
  text.cpp
  utf8.cpp
  values.cpp
  words.cpp
)

find_path(FFDN_BOOST_INCLUDE boost/locale/utf.hpp REQUIRED)
target_include_directories(ffdn_core SYSTEM PRIVATE ${FFDN_BOOST_INCLUDE})
