if(NOT TARGET quasi_program)
  return()
endif()

find_package(Boost QUIET COMPONENTS unit_test_framework)
if(NOT Boost_UNIT_TEST_FRAMEWORK_FOUND)
  message(NOTICE "Boost.Test (libboost-test-dev) is missing, so the tests are not built.")
  return()
endif()

add_executable(quasi_tests)
quasi_setup_target(quasi_tests)
target_link_libraries(quasi_tests quasi_program Boost::unit_test_framework)
target_include_directories(quasi_tests PRIVATE .)
target_compile_definitions(quasi_tests PRIVATE
  QUASI_SOURCE_DIR="${PROJECT_SOURCE_DIR}" QUASI_PROGRAM="$<TARGET_FILE:quasi>")
add_dependencies(quasi_tests quasi)
quasi_compile_fast(quasi_tests)
if(QUASI_WITH_MPI AND QUASI_WITH_P4EST AND QUASI_WITH_TRILINOS)
  set(parallel_folder parallel)
endif()
quasi_add_group(quasi_tests basics support reference mesh data measure)
quasi_add_group(quasi_tests operators operators)
quasi_add_group(quasi_tests high_order high_order constants)
quasi_add_group(quasi_tests app app released portability ${parallel_folder})
quasi_add_group(quasi_tests setups setups promises)
quasi_add_group(quasi_tests callers callers)
quasi_add_group(quasi_tests differential differential)

if(parallel_folder)
  find_package(MPI REQUIRED COMPONENTS CXX)
endif()
# Open MPI refuses to run as root, as in a container, and with more ranks than cores.
set(mpi_environment OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1)
execute_process(COMMAND id -u OUTPUT_VARIABLE user OUTPUT_STRIP_TRAILING_WHITESPACE)
if(user EQUAL 0)
  list(APPEND mpi_environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1)
endif()

# Each file holds one suite, which is named as the file is.
file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.cc)
list(FILTER suites EXCLUDE REGEX "^(support|package)/")
if(NOT parallel_folder)
  list(FILTER suites EXCLUDE REGEX "^parallel/")
endif()
if(NOT QUASI_WITH_LAPACK OR NOT QUASI_WITH_UMFPACK)
  list(FILTER suites EXCLUDE REGEX "^constants/")
endif()
foreach(file IN LISTS suites)
  get_filename_component(suite ${file} NAME_WE)
  string(REGEX REPLACE "\\.cc$" "" name ${file})
  set(command $<TARGET_FILE:quasi_tests> --run_test=${suite}_suite)
  if(parallel_folder AND name MATCHES "^(parallel|differential)/")
    foreach(n 1 2 3)
      add_test(NAME ${name}-${n} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${n} ${command})
      set_tests_properties(${name}-${n} PROPERTIES ENVIRONMENT "${mpi_environment}" PROCESSORS ${n} TIMEOUT 3600)
    endforeach()
  else()
    add_test(NAME ${name} COMMAND ${command})
  endif()
endforeach()

# .ci/run leaves these out of its Debug build. scripts/test-sanitized runs them there.
set(slow_tests
  app/curved_problems app/diffusion_problems app/reference_errors app/singular_problems
  app/references app/resume app/rough_studies app/solvers app/studies app/hp_studies app/shipped app/theorems
  constants/short_scales constants/stability constants/without_layers operators/every_degree
  differential/element_table-1 differential/element_table-2 differential/element_table-3
  data/fields high_order/elements high_order/hp_operators high_order/spectral measure/rough_formulas
  operators/bounds operators/plain operators/properties operators/transfer
  parallel/adapting-1 parallel/adapting-2 parallel/adapting-3
  parallel/partitions-1 parallel/partitions-2 parallel/partitions-3
  parallel/program-1 parallel/program-2 parallel/program-3)
get_directory_property(all_tests TESTS)
foreach(name IN LISTS slow_tests)
  if(name IN_LIST all_tests)
    set_tests_properties(${name} PROPERTIES LABELS slow)
  endif()
endforeach()

# The frozen programs of released/README.md.
add_executable(quasi_released)
quasi_setup_target(quasi_released)
target_link_libraries(quasi_released quasi::program)
target_compile_definitions(quasi_released PRIVATE QUASI_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
quasi_compile_fast(quasi_released)
quasi_add_group(quasi_released programs released/programs)
foreach(name operators functions measures meshes polynomials)
  add_test(NAME released/${name} COMMAND quasi_released ${name})
endforeach()
add_test(NAME released/main COMMAND quasi_released
  ${CMAKE_CURRENT_SOURCE_DIR}/released/results/interpolation.prm --output released-output)

include(fuzz.cmake)
