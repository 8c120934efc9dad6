#pragma once

#include "tools/meshes/elements.h"

namespace quasi::internal
{
  /**
   * A kind of cell as a product of simplices: a hypercube is a product of lines, and a wedge that
   * of a triangle and a line. A vertex of the cell is a vertex of each factor.
   */
  struct SimplexProduct
  {
    /// The barycentric coordinates of a point in each factor.
    using Weights = std::array<std::array<double, 4>, 3>;

    /// Throws ExcInvalidInput for a pyramid.
    explicit SimplexProduct(const CellKind shape)
    {
      AssertThrow(shape != CellKind::Pyramid,
                  ExcInvalidInput("Pyramids cannot be curved, or graded towards singularities. Cut "
                                  "them into simplices."));
      if (shape == CellKind::Wedge)
        sizes = {3, 2};
      else if (shape.is_simplex() || shape == CellKind::Vertex)
        sizes = {shape.n_vertices()};
      else
        sizes.assign(shape.get_dimension(), 2);
    }

    /// How much the number of a vertex of the cell grows with its number in factor @p f.
    unsigned int
    stride(const unsigned int f) const
    {
      return f == 0 ? 1 : sizes[f - 1] * stride(f - 1);
    }

    /// The number in factor @p f of a @p vertex of the cell.
    unsigned int
    index(const unsigned int vertex, const unsigned int f) const
    {
      return vertex / stride(f) % sizes[f];
    }

    Weights
    weights_at(const Coordinates &reference) const
    {
      Weights weights = {};
      for (unsigned int f = 0, d = 0; f < sizes.size(); ++f)
        {
          weights[f][0] = 1.;
          for (unsigned int i = 1; i < sizes[f]; ++i)
            weights[f][0] -= weights[f][i] = reference[d++];
        }
      return weights;
    }

    /// The point of a straight @p element. It keeps its digits near the vertex that weighs most.
    Coordinates
    position(const MeshData &mesh, const Element &element, const Weights &weights) const
    {
      std::array<double, 8> shares = {};
      for (unsigned int v = 0; v < element.vertices.size(); ++v)
        {
          shares[v] = 1.;
          for (unsigned int f = 0; f < sizes.size(); ++f)
            shares[v] *= weights[f][index(v, f)];
        }
      const Coordinates &nearest =
        mesh.vertices[element
                        .vertices[std::max_element(shares.begin(), shares.end()) - shares.begin()]];
      Direction offset;
      for (unsigned int v = 0; v < element.vertices.size(); ++v)
        offset += shares[v] * (mesh.vertices[element.vertices[v]] - nearest);
      return nearest + offset;
    }

    /// The number of vertices of each factor.
    boost::container::static_vector<unsigned int, 3> sizes;
  };
} // namespace quasi::internal
