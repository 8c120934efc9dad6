#pragma once

#include "mesh/space.h"
#include "reference/prism.h"

#include <boost/container/static_vector.hpp>

#include <map>

namespace quasi::internal
{
  /**
   * The structure of a layered mesh: every cell reaches from one plane across the axis to the next,
   * and alone or with others it fills a prism over an interval, triangle or quadrilateral. Prisms
   * over the same base form a column. Columns may differ in height, and layers in thickness.
   *
   * What lies above what follows from the mesh's edges, not from coordinates, so the two sides of a
   * slit stay apart. A vertex may be off by rounding and by 1e-8 of its cell's size in that
   * direction.
   */
  class Layers
  {
  public:
    /// Collective. Throws ExcNotLayered with a cell that breaks the structure.
    Layers(const Space &space, const Direction &axis);

    Layers(const Layers &) = delete;
    Layers &
    operator=(const Layers &) = delete;

    /// Throws ExcNotLayered with a sentence that goes on from the name of @p cell.
    [[noreturn]] void
    refuse(unsigned int cell, const std::string &reason) const;

    /// The cells of each prism, in sweep_order(). One without an owned cell may lack some.
    Lists<unsigned int> prisms;

    /// For each cell that has an element.
    std::vector<unsigned int> prism_of;
    std::vector<const Placement *> placements;

    /// For each prism.
    std::vector<unsigned int> column_of;

    struct Column
    {
      /// The same number on all ranks, and unlike that of any column nearby.
      double name;

      /// The sweep_order() of the base.
      double order;
    };
    std::vector<Column> columns;

  private:
    /// A cell's vertices by level, and the pairs of them that stand above one another.
    struct Stance
    {
      std::array<bool, 8> on_top;

      /// The vertex below, or the vertex itself.
      std::array<unsigned char, 8> foot;
    };

    double
    rounding(unsigned int cell, const Direction &direction) const;

    Stance
    find_levels(unsigned int cell) const;

    void
    find_feet(unsigned int cell, Stance &stance) const;

    /// One vertex over each corner of the cell's base, in the order of those corners.
    boost::container::static_vector<unsigned int, 8>
    base_vertices(unsigned int cell, const Stance &stance) const;

    /// Names of the vertical lines and horizontal sheets of the vertices, by degree of freedom.
    std::array<std::vector<double>, 2>
    find_lines_and_sheets(const std::vector<Stance> &stances) const;

    void
    group_into_prisms(const std::vector<Stance> &stances,
                      const std::vector<double> &lines,
                      const std::vector<double> &sheets);

    void
    check_prisms() const;

    void
    check_curved_cell(unsigned int cell) const;

    const Space &space;
    const Geometry &geometry;

    /// Those with an element, owned or not.
    std::vector<unsigned int> cells;
    Direction axis;

    /// Rows that span the plane across the axis.
    Tensor<2, 3> across;

    std::map<std::pair<const LagrangeSpace *, unsigned int>, Placement> known_placements;
  };
} // namespace quasi::internal
