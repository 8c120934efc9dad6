# The core: operators, data and norms. It needs only deal.II.
quasi_add_library(quasi_core core quasi_core)
target_include_directories(quasi_core PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
# At -O2, GCC keeps deal.II's loops over three coordinates as loops, or packs two of the three.
target_compile_options(quasi_core PRIVATE
  $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:-fpeel-loops -fno-tree-slp-vectorize>)
quasi_add_group(quasi_core kernels core/kernels)
file(GLOB kernels CONFIGURE_DEPENDS core/kernels/*.cc)
set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS
  "-O3;-ftree-slp-vectorize;-fno-math-errno;-fno-trapping-math")
quasi_add_group(quasi_core dofs
  core/base core/linear_algebra core/reference core/geometry core/dofs core/integration core/assembly)
set(operator_folders
  core/operators/classical core/operators/anisotropic core/operators/hp core/operators/cellwise)
quasi_add_group(quasi_core operators
  core/data core/plan core/norms core/operators ${operator_folders})
quasi_list_plugins(quasi_core operators ${operator_folders})

# The tools: meshes, mesh files, elements, formulas, estimators and constants.
quasi_add_library(quasi_library quasi quasi)
target_link_libraries(quasi_library quasi_core)
quasi_add_group(quasi_library tools
  tools/expressions tools/estimators tools/solvers tools/assembly tools/surveys tools/constants
  tools/elements tools/meshes tools/text tools/mesh_io)
quasi_compile_fast(quasi_library)

# The program. It reads and writes JSON with nlohmann-json, which no installed header needs.
find_package(nlohmann_json 3.9 QUIET)
if(NOT nlohmann_json_FOUND)
  message(NOTICE "nlohmann-json (nlohmann-json3-dev) is missing, so the program and the tests are left out.")
  return()
endif()
quasi_add_library(quasi_program program quasi_program)
target_link_libraries(quasi_program quasi_library)
# As a linked target it would become a dependency of the installed static library.
target_include_directories(quasi_program SYSTEM PRIVATE
  $<TARGET_PROPERTY:nlohmann_json::nlohmann_json,INTERFACE_INCLUDE_DIRECTORIES>)
quasi_list_plugins(quasi_program domains app/domains/built_in)
quasi_list_plugins(quasi_program studies app/studies/built_in)
quasi_add_group(quasi_program program app app/parameters app/results app/report
  app/domains app/domains/built_in app/poisson app/studies app/studies/built_in)
quasi_compile_fast(quasi_program)

add_executable(quasi main.cc)
set_target_properties(quasi PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
quasi_setup_target(quasi)
target_link_libraries(quasi quasi_program)
