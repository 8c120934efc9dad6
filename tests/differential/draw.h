#pragma once

#include "support/spaces.h"

namespace quasi::tests::differential
{
  /// One random set-up. The same seed gives the same set-up on any number of ranks.
  struct Draw
  {
    explicit Draw(const unsigned int seed)
      : seed(seed)
    {
      std::mt19937 random(seed);
      const auto pick = [&](const std::vector<std::string> &names) {
        return names[random() % names.size()];
      };
      const auto one_in = [&](const unsigned int n) { return random() % n == 0; };

      dimension = one_in(8) ? 1 : one_in(3) ? 3 : 2;
      cells = dimension == 1 || !one_in(3) ? "hypercube" :
              dimension == 2               ? pick({"simplex", "mixed"}) :
                                             pick({"simplex", "mixed", "wedge", "stacked"});
      const bool is_cubes = cells == "hypercube";
      domain = dimension > 1 && is_cubes ? pick({"box", "box", "distorted", "shell", "ball"}) :
                                           pick({"box", "distorted"});
      const bool is_curved = domain == "shell" || domain == "ball";
      refinement = !is_cubes                   ? "none" :
                   dimension == 1 || is_curved ? pick({"none", "local"}) :
                                                 pick({"none", "local", "local", "layer", "cuts"});
      const bool is_anisotropic = refinement == "layer" || refinement == "cuts";
      n_periodic =
        is_cubes && !is_curved && !is_anisotropic && one_in(2) ? 1 + random() % dimension : 0;
      is_turned = !is_curved && one_in(2);
      partition =
        is_cubes && dimension > 1 && !is_anisotropic && !one_in(3) ? "distributed" : "shared";
      // p4est finds the connectivity that deal.II makes of turned hexahedra invalid.
      if (dimension == 3 && is_turned)
        partition = "shared";

      is_eulerian = is_cubes && one_in(5);
      mapping_degree = is_cubes ? 1 + random() % (dimension == 3 ? 2 : 3) : 1;
      degree = one_in(2) ? 1 : 1 + random() % (is_cubes && dimension < 3 ? 3 : 2);
      // deal.II makes no constraints for halved faces of hexahedra, so Discretization's must stay.
      const bool keeps_dofs =
        (dimension == 3 && refinement == "cuts") || (!is_cubes && cells != "simplex");
      n_components = !keeps_dofs && one_in(4) ? 2 : 1;
      is_renumbered = !keeps_dofs && one_in(2);
      has_dirichlet_data = one_in(4);
      vector = pick({"serial", "ghosted", "trilinos"});

      name = pick({"nodal", "oswald", "ern-guermond", "scott-zhang", "clement", "clement-fe",
                   "l2-projection"});
      if (degree == 1 && one_in(4))
        name = "weighted-mean";
      if (is_cubes && one_in(4))
        {
          has_definition = false;
          is_bounded = one_in(3);
          has_materials = one_in(3);
          if (domain == "box" && !is_eulerian && (refinement == "none" || refinement == "layer"))
            name = pick({"small-faces", "large-faces", "long-edges"});
          else if (one_in(2))
            name = pick({"hp-clement", "hp-scott-zhang", "projection-based"});
        }

      data = pick({"value", "vector_value", "value_list", "field", "field", "copy", "finer",
                   "gradient", "cells"});
      const bool is_plain_mass = name != "clement" && name != "l2-projection";
      if ((data == "finer" &&
           (!is_cubes || is_eulerian || is_anisotropic || (is_curved && !is_plain_mass))) ||
          (data == "copy" && is_eulerian))
        data = "field";
      if (n_components > 1 && (data == "gradient" || data == "cells"))
        data = "value_list";
      is_source_whole = one_in(2);
    }

    /// Whether the data are the values of a finite element field.
    bool
    has_field() const
    {
      return data == "field" || data == "copy" || data == "finer";
    }

    /// On a curved mesh, a finer field of higher degree is read in space, and no rule is exact for
    /// it.
    unsigned int
    field_degree() const
    {
      return data == "finer" && (domain == "shell" || domain == "ball") ? 1 : 1 + seed % 2;
    }

    /// Enough for volumes. On simplices the two sides have different rules, which must both
    /// converge.
    unsigned int
    n_points() const
    {
      return cells == "hypercube" ? std::max(degree + 2, 2 * mapping_degree) : 6;
    }

    std::string
    description() const
    {
      return text("draw ", seed, ": ", name, " of degree ", degree, " x ", n_components, " on ",
                  dimension, "D ", domain, " of ", cells, " cells, refinement ", refinement,
                  ", periodic ", n_periodic, ", turned ", is_turned, ", renumbered ", is_renumbered,
                  ", ", partition, ", mapping ", mapping_degree, is_eulerian ? " Eulerian" : "",
                  ", Dirichlet ", has_dirichlet_data, ", bounded ", is_bounded, ", materials ",
                  has_materials, ", data ", data, ", whole source ", is_source_whole, ", vector ",
                  vector);
    }

    unsigned int seed;
    unsigned int dimension;
    std::string cells;
    std::string domain;
    std::string refinement;

    /// The factor of the box's usual subdivisions.
    unsigned int fineness = 1;

    /// The box is periodic in its first so many directions.
    unsigned int n_periodic;
    bool is_turned;
    std::string partition;
    bool allows_artificial_cells = true;

    bool is_eulerian;
    unsigned int mapping_degree;
    unsigned int degree;
    unsigned int n_components;
    bool is_renumbered;
    bool has_dirichlet_data;
    std::string vector;

    /// Of the operator. Without a plain definition it is only compared with itself on one rank.
    std::string name;
    bool has_definition = true;
    bool is_bounded = false;
    bool has_materials = false;

    std::string data;

    /// Whether each rank holds all of a field's mesh, if that is not the operator's.
    bool is_source_whole;
  };
} // namespace quasi::tests::differential
