#include "app/problems/multigrid.h"

#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

namespace quasi::app
{
  Multigrid::Multigrid(const internal::Space &space, const TrilinosWrappers::SparseMatrix &matrix)
  {
    const internal::Geometry &geometry = *space.geometry;
    std::vector<bool> is_placed(space.n_owned);
    coordinates.fill(std::vector<double>(space.n_owned + 1));
    for (const unsigned int cell : space.cells)
      for (unsigned int node = 0; node < space.elements[cell]->size(); ++node)
        if (const unsigned int dof = space.cell_dofs[cell][node];
            space.owns(dof) && !is_placed[dof])
          {
            is_placed[dof] = true;
            const internal::Coordinates point =
              geometry.first_point(cell) +
              geometry.position(cell, space.elements[cell]->nodes[node]);
            for (unsigned int d = 0; d < 3; ++d)
              coordinates[d][dof] = point[d];
          }

    Teuchos::ParameterList options;
    ML_Epetra::SetDefaults("SA", options);
    options.set("ML output", 0);
    options.set("max levels", 20);
    options.set("aggregation: type", "Uncoupled");
    options.set("coarse: type", "Amesos-KLU");
    options.set("coarse: max size", 1000);
    options.set("smoother: sweeps", 1);
    options.set("aggregation: aux: enable", true);
    options.set("aggregation: aux: threshold", 0.02);
    options.set("x-coordinates", coordinates[0].data());
    options.set("y-coordinates", coordinates[1].data());
    options.set("z-coordinates", coordinates[2].data());
    if (const char *e = getenv("MLO")) // EXPERIMENT
      for (const std::string &item : Utilities::split_string_list(e, ';'))
        {
          const auto kv = Utilities::split_string_list(item, '=');
          options.remove(kv[0], false);
          if (kv[1] == "true" || kv[1] == "false")
            options.set(kv[0], kv[1] == "true");
          else if (!isdigit(kv[1][0]))
            options.set(kv[0], kv[1]);
          else if (kv[1].find('.') != std::string::npos)
            options.set(kv[0], std::stod(kv[1]));
          else
            options.set(kv[0], std::stoi(kv[1]));
        }
    initialize(matrix, options);
  }
} // namespace quasi::app
