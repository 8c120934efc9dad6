// An operator of one's own in the standard studies: own-operator own-operator.prm
// It is Ern and Guermond's, but each cell counts by its volume.

#include <quasi/program.h>
#include <quasi/quasi.h>

namespace
{
  void
  volume_weighted(quasi::Node &node)
  {
    double volume = 0.;
    for (unsigned int cell = 0; cell < node.n_cells(); ++cell)
      volume += node.volume(cell);
    for (unsigned int cell = 0; cell < node.n_cells(); ++cell)
      node.add_projection(cell, node.volume(cell) / volume);
  }
} // namespace

int
main(int argc, char **argv)
{
  quasi::OperatorInfo info;
  info.name = "volume-weighted";
  info.description = "mean of the cellwise projections, by volume";
  quasi::register_operator(info, volume_weighted);
  return quasi::run_program(argc, argv);
}
