cmake_minimum_required(VERSION 3.25)
project(ffdnd VERSION 1.2.0 LANGUAGES CXX
  DESCRIPTION "Networked reverb daemon built on filter feedback delay networks")

if(CMAKE_SIZEOF_VOID_P LESS 8)
  message(FATAL_ERROR "ffdnd needs a 64-bit system, and this compiler builds for 32 bits.")
endif()

option(FFDN_PROGRAMS "Build ffdnd, ffdn and the plug-in as well as the core library" ON)
option(FFDN_TESTS "Build the tests and the benchmark" OFF)
option(FFDN_WERROR "Treat warnings as errors" OFF)
set(FFDN_SANITIZE "" CACHE STRING "A value for -fsanitize, such as address,undefined")

include(GNUInstallDirs)
include(cmake/compiler.cmake)
include(cmake/layers.cmake)

add_subdirectory(core)
if(FFDN_PROGRAMS)
  add_subdirectory(protocol)
  add_subdirectory(server)
  add_subdirectory(cli)
  add_subdirectory(plugin)
endif()

add_subdirectory(packaging)

if(FFDN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
