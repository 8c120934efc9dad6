#pragma once

namespace quasi
{
  /**
   * The whole program `quasi`, for use as the body of a `main`. It starts MPI unless that is done,
   * prints, and returns the exit status: 0 done, 1 a failure while computing, 2 bad input.
   * Link to `quasi::program`.
   */
  int
  run_program(int argc, char **argv);
} // namespace quasi
