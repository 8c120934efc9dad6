#pragma once

#include <deal.II/grid/tria.h>

#include <string>
#include <vector>

namespace quasi
{
  /// What the estimates of the operators assume of a mesh. Cells are measured by their vertices.
  template <int dim>
  struct MeshReport
  {
    /// Collective. Looks for layers along the coordinate axes, the edges of one cell and @p
    /// other_axes.
    explicit MeshReport(const dealii::Triangulation<dim> &triangulation,
                        const std::vector<dealii::Tensor<1, dim>> &other_axes = {});

    /// All of it as lines of text.
    std::string
    summary() const;

    /// The greatest ratio of the longest to the shortest side of the box around a cell's longest
    /// edge.
    double aspect_ratio;
    /// In degrees: between the edges of a face and, in 3D, between the faces of a cell. 90 in 1D.
    double smallest_angle;
    double largest_angle;
    /// The greatest ratio of the diameters, and of the volumes, of two cells with a common face.
    double diameter_jump;
    double volume_jump;
    bool has_hanging_nodes;

    struct Layering
    {
      dealii::Tensor<1, dim> axis;
      /// The range of the cells' lengths along the axis over their diameters across it.
      double least_elongation;
      double greatest_elongation;
      /// The greatest aspect ratio of a cross-section.
      double section_aspect_ratio;
      /// The anisotropic operators that Apel's estimates in H1 cover with this axis.
      std::vector<std::string> covered;
    };

    std::vector<Layering> layerings;

    /// The theorems speak of families of meshes. Here a ratio counts as bounded up to this.
    static constexpr double moderate_ratio = 10.;
    /// And an angle counts as away from 180 degrees up to this.
    static constexpr double moderate_angle = 160.;

    /// Whether the theory of round cells applies, which covers all operators in L2 and H1.
    bool
    is_shape_regular() const
    {
      return aspect_ratio <= moderate_ratio && largest_angle <= moderate_angle;
    }
  };
} // namespace quasi
