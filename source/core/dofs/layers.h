#pragma once

#include "core/dofs/component_dofs.h"
#include "core/reference/prism.h"

#include <deque>

namespace quasi::internal
{
  /**
   * The structure of a layered mesh, as the anisotropic operators need it. A layer lies between two
   * neighbouring planes perpendicular to the axis. Every cell spans one layer, and alone or with
   * other cells it fills a prism over an interval, triangle or quadrilateral, its base. The prisms
   * over the same base form a column. Columns may differ in height, and layers in thickness.
   *
   * Which vertex lies above which follows from the mesh's edges, not from coordinates, so the two
   * sides of a slit stay apart. A vertex may deviate from its place by rounding, and by 1e-8 of its
   * cell's size in that direction.
   */
  class Layers
  {
  public:
    /// Collective. Throws ExcNotLayered, which names a cell that breaks the structure.
    Layers(const ComponentDoFs &space, const Direction &axis);

    Layers(const Layers &) = delete;
    Layers &
    operator=(const Layers &) = delete;

    /// Throws ExcNotLayered. In the message, @p reason follows the name of the @p cell.
    [[noreturn]] void
    refuse(unsigned int cell, const std::string &reason) const;

    /// Collective. For each prism, the number of planes below it that carry a prism of the mesh.
    std::vector<unsigned int>
    layer_numbers() const;

    /// The cells of each prism, in sweep_order(). A prism without an owned cell may be incomplete.
    CompressedRows<unsigned int> prisms;

    /// For each cell that has an element: its prism, and how the cell lies in that prism.
    UnsetVector<unsigned int> prism_of;
    UnsetVector<const Placement *> placements;

    /// The column of each prism.
    UnsetVector<unsigned int> column_of;

    /// The names of the vertical lines through the corners of a column's base, in ascending order
    /// and padded with `numbers::invalid_dof_index`.
    struct ColumnName
    {
      /// That of std::array calls memcmp(), which would take a tenth of the set-up.
      bool
      operator==(const ColumnName &other) const
      {
        return lines[0] == other.lines[0] && lines[1] == other.lines[1] &&
               lines[2] == other.lines[2] && lines[3] == other.lines[3];
      }

      std::array<GlobalIndex, 4> lines;
    };

    struct Column
    {
      /// The same on all ranks.
      ColumnName name;

      /// The sweep_order() of the base.
      double order;
    };
    std::vector<Column> columns;

  private:
    /// Which vertices of a cell lie in its upper plane, and which stand above one another.
    struct VerticalStructure
    {
      std::array<bool, 8> on_top;

      /// For each vertex, the vertex directly below it, or the vertex itself if there is none.
      std::array<unsigned char, 8> below;

      /// One vertex over each corner of the cell's base, in the order of those corners.
      std::array<unsigned char, 4> base;
      unsigned char n_base_corners;
    };

    /// The vertices of a cell relative to the first: the coordinates across the axis, and the
    /// height.
    using Places = std::array<std::array<double, 3>, 8>;

    double
    rounding(unsigned int cell, const Direction &direction) const;

    VerticalStructure
    structure_of(unsigned int cell) const;

    void
    find_levels(unsigned int cell, const Places &places, VerticalStructure &vertical) const;

    void
    find_vertices_below(unsigned int cell, const Places &places, VerticalStructure &vertical) const;

    void
    find_base(unsigned int cell, VerticalStructure &vertical) const;

    /// Collective. For the DoF at each vertex, a global name of the line along the axis or, unless
    /// @p is_along, of the plane across the axis on which the vertex lies.
    std::vector<GlobalIndex>
    join_vertices(bool is_along) const;

    /// Fills #columns and #placements, and returns the column of each of the #cells.
    UnsetVector<unsigned int>
    group_into_columns(const std::vector<GlobalIndex> &lines);

    /// Without @p planes, each cell is a prism.
    void
    group_into_prisms(UnsetVector<unsigned int> cell_columns,
                      const std::vector<GlobalIndex> &planes);

    void
    check_prisms() const;

    void
    check_curved_cell(unsigned int cell) const;

    const ComponentDoFs &space;
    const Geometry &geometry;

    /// The cells with an element, owned or not.
    std::vector<unsigned int> cells;

    /// For each of the #cells. Only the constructor needs them.
    UnsetVector<VerticalStructure> verticals;
    Direction axis;

    /// Rows that span the plane across the axis.
    Tensor<2, 3> across;

    /// Its product with a point is the sweep_order() of the point's projection onto that plane.
    Direction base_sweep;

    std::deque<Placement> known_placements;
  };
} // namespace quasi::internal
