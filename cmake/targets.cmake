# deal.II's headers cost about ten seconds in every translation unit. So sources are compiled in
# groups, which are also the units that scripts/lint hands to clang-tidy.

set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# The flags and paths of all targets of this project.
function(quasi_setup_target target)
  deal_ii_setup_target(${target})
  # deal.II exports its flags from every target, but consumers set up their own.
  set_target_properties(${target} PROPERTIES
    INTERFACE_COMPILE_OPTIONS ""
    UNITY_BUILD ${QUASI_UNITY_BUILD}
    UNITY_BUILD_MODE GROUP)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/source)
  # deal.II hands on the options of the compiler that built it, which may be another one.
  target_compile_options(${target} PRIVATE
    $<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-unknown-warning-option -Wno-ignored-optimization-argument>)
  # The C++ bindings of MPI are not used, and would be compiled in every unit.
  target_compile_definitions(${target} PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  # deal.II asks for -fPIC, under which GCC would not inline a function that a library exports.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
  # Messages name source files relative to the project.
  target_compile_options(${target} PRIVATE -ffile-prefix-map=${PROJECT_SOURCE_DIR}/=)
  # deal.II asks for debug information and for unrolling all loops, which double the build time.
  target_compile_options(${target} PRIVATE
    $<$<OR:$<CONFIG:Release>,$<NOT:$<BOOL:${QUASI_DEBUG_SYMBOLS}>>>:-g0>
    $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:-fno-unroll-all-loops -fno-unroll-loops>
    $<$<BOOL:${QUASI_WARNINGS_AS_ERRORS}>:-Werror>)
  # Without optimization the tests would take hours under the sanitizers.
  target_compile_options(${target} PRIVATE $<$<BOOL:${QUASI_SANITIZE}>:-Og -g1>)
endfunction()

# For code that spends its time in calls of other code: -O1 compiles faster than -O2. Inlining
# small functions costs no measurable build time.
function(quasi_compile_fast target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>
    $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:-finline-small-functions>)
endfunction()

# Adds the .cc files of some folders to a target, as one group.
function(quasi_add_group target group)
  list(TRANSFORM ARGN APPEND "/*.cc" OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  target_sources(${target} PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
endfunction()

# A static library that users link as quasi::<name>.
function(quasi_add_library target name file_name)
  add_library(${target} STATIC)
  add_library(quasi::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} OUTPUT_NAME ${file_name})
  quasi_setup_target(${target})
endfunction()

# A linker takes from a static library only what is called, so a file there cannot register itself
# through a static object. Instead, each NAME.cc without a NAME.h in these folders is a plug-in and
# defines register_NAME(). This writes "plugins/<kind>.inc", with QUASI_PLUGIN(NAME) for each one.
function(quasi_list_plugins target kind)
  set(lines "")
  foreach(folder IN LISTS ARGN)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
    foreach(source IN LISTS sources)
      get_filename_component(name ${source} NAME_WE)
      if(NOT EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/${name}.h)
        string(APPEND lines "QUASI_PLUGIN(${name})\n")
      endif()
    endforeach()
  endforeach()
  file(CONFIGURE OUTPUT plugins/${kind}.inc CONTENT "${lines}")
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endfunction()
