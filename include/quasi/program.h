#pragma once

namespace quasi
{
  /**
   * The whole program `quasi`, for use as the body of a `main`. It prints, and returns the exit
   * status: 0 done, 1 a failure while computing, 2 bad input. Unless MPI is running, it starts and
   * ends MPI, which a process can do only once. Link to `quasi::program`.
   */
  int
  run_program(int argc, char **argv);
} // namespace quasi
