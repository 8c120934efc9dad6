cmake_minimum_required(VERSION 3.22)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug or Release")
endif()

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
deal_ii_initialize_cached_variables()
project(quasi VERSION 0.1.0 LANGUAGES CXX)

option(QUASI_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(QUASI_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)
option(QUASI_UNITY_BUILD "Compile each group of sources as one file" ON)

foreach(feature MPI TRILINOS GMSH)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "quasi needs a deal.II that was configured with DEAL_II_WITH_${feature}=ON.")
  endif()
endforeach()

include(cmake/targets.cmake)
add_subdirectory(source)

if(QUASI_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
