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
  # deal.II asks for debug information and for unrolling all loops, which double the build time.
  target_compile_options(${target} PRIVATE
    $<$<CONFIG:Release>:-g0>
    $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:-fno-unroll-all-loops -fno-unroll-loops>
    $<$<BOOL:${QUASI_WARNINGS_AS_ERRORS}>:-Werror>)
  # Without optimization the tests would take hours under the sanitizers.
  target_compile_options(${target} PRIVATE $<$<BOOL:${QUASI_SANITIZE}>:-Og -g1>)
endfunction()

# Adds the .cc files of some folders to a target, as one group.
function(quasi_add_group target group)
  list(TRANSFORM ARGN APPEND "/*.cc" OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  target_sources(${target} PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
endfunction()
