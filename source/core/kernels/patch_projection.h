#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace quasi::internal::kernels
{
  /// A basis p of the polynomials up to some total degree, sorted by degree, with p_0 = 1.
  struct PolynomialBasis
  {
    /**
     * One term of the recurrence that composes the basis with an affine map z = A y + b. If T_ij
     * is the coefficient of p_j(y) in p_i(z), the term is
     *
     *   T[row][column] += factor * c * T[source_row][source_column].
     *
     * c is the entry `coefficient` of the rows of (A, b), or 1 for `unit_coefficient`.
     */
    struct Step
    {
      unsigned int row;
      unsigned int column;
      unsigned int source_row;
      unsigned int source_column;
      unsigned int coefficient;
      double factor;
    };

    static constexpr unsigned int unit_coefficient = 12;

    unsigned int dimension;
    unsigned int degree;

    /// For each function, the number of those up to its degree.
    std::vector<unsigned int> row_lengths;
    std::vector<Step> steps;
  };

  /// A cell of a patch. The names are those of Frame and CellClasses.
  struct PatchCell
  {
    /// The origin of the cell's frame, relative to that of the first cell.
    std::array<double, 3> offset;
    const double *axes;
    const double *centre;
    const double *scale;
    const double *box_nodes;
    std::size_t n_box_nodes;

    /// The Gram matrix of the basis in the cell's box coordinates.
    const double *gram;
  };

  /// A point of the first cell in that cell's box coordinates, and the place for its weights.
  struct PatchPoint
  {
    std::array<double, 3> point;
    double *weights;
  };

  /// Patches with equal numbers of cells and points, one in each lane.
  struct PatchLanes
  {
    static constexpr std::size_t n_lanes = 8;

    std::vector<std::array<PatchCell, n_lanes>> cells;
    std::vector<std::array<PatchPoint, n_lanes>> points;

    /// The size of the Gram matrices, and of the block of weights for each cell. It may exceed that
    /// of the basis.
    std::size_t block_size;
  };

  /**
   * For each point X, the weights that turn the moments (u, p_j) on the cells of its patch into the
   * value at X of the L2 projection of u onto the polynomials on the patch.
   *
   * The patch has the basis p on its own bounding box. With T_K that basis in terms of the basis of
   * cell K, and G_K the cell's Gram matrix, the patch has the Gram matrix G = sum of T_K G_K T_K^T.
   * The weights on K are T_K^T G^-1 p(X).
   *
   * Returns the first lane whose G is not positive definite, or `n_lanes`.
   */
  std::size_t
  project_on_patches(const PolynomialBasis &basis, const PatchLanes &patches);
} // namespace quasi::internal::kernels
