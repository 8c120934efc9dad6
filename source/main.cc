#include <quasi/program.h>

int
main(int argc, char **argv)
{
  return quasi::run_program(argc, argv);
}
