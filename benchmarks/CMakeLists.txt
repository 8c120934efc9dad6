find_package(benchmark REQUIRED)

foreach(name jobs operators scaling tutorial)
  add_executable(benchmark-${name} ${name}.cc)
  quasi_setup_target(benchmark-${name})
endforeach()
target_link_libraries(benchmark-operators quasi::quasi benchmark::benchmark)
target_link_libraries(benchmark-jobs quasi::quasi)
target_link_libraries(benchmark-scaling quasi::quasi)
