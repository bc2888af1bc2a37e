# A project that knows ffdn only as an installed package. test_package.py builds it.
cmake_minimum_required(VERSION 3.25)
project(outside LANGUAGES CXX)
find_package(ffdn 1.0 REQUIRED)
add_executable(outside outside.cpp)
target_link_libraries(outside PRIVATE ffdn::core)
