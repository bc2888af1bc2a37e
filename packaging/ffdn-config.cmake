# find_package(ffdn) gives the target ffdn::core, with the header <ffdn/reverb.hpp>.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
if(TARGET ffdn::core)
  return()
endif()

# Only x86 needs Highway, and only its run-time library.
set(ffdn_highway "")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86|AMD64|i.86")
  find_library(FFDN_HIGHWAY_LIBRARY NAMES hwy libhwy.so.1)
  if(NOT FFDN_HIGHWAY_LIBRARY)
    set(ffdn_FOUND FALSE)
    set(ffdn_NOT_FOUND_MESSAGE "ffdn needs the Highway library, libhwy")
    return()
  endif()
  set(ffdn_highway ${FFDN_HIGHWAY_LIBRARY})
endif()

include(${CMAKE_CURRENT_LIST_DIR}/ffdn-targets.cmake)
set_property(TARGET ffdn::core APPEND PROPERTY INTERFACE_LINK_LIBRARIES ${ffdn_highway})
