#include <quasi/mesh/transforms.h>

#include "core/geometry/geometry.h"
#include "tools/meshes/elements.h"

#include <algorithm>
#include <numeric>

namespace quasi::meshes
{
  namespace
  {
    using Centres = std::vector<std::pair<Coordinates, Element *>>;

    /// Cuts across the longest side of the bounding box.
    void
    assign_owners(const Centres::iterator begin,
                  const Centres::iterator end,
                  const unsigned int first_owner,
                  const unsigned int n_owners)
    {
      if (n_owners == 1 || begin == end)
        {
          for (auto entry = begin; entry != end; ++entry)
            entry->second->owner = first_owner;
          return;
        }
      std::array<double, 3> lengths = {};
      for (unsigned int d = 0; d < 3; ++d)
        {
          const auto [low, high] = std::minmax_element(
            begin, end, [d](const auto &a, const auto &b) { return a.first[d] < b.first[d]; });
          lengths[d] = high->first[d] - low->first[d];
        }
      const std::size_t axis = std::max_element(lengths.begin(), lengths.end()) - lengths.begin();
      const auto middle = begin + (end - begin) * (n_owners / 2) / n_owners;
      std::nth_element(begin, middle, end, [axis](const auto &a, const auto &b) {
        return std::pair(a.first[axis], sweep_order(a.first)) <
               std::pair(b.first[axis], sweep_order(b.first));
      });
      assign_owners(begin, middle, first_owner, n_owners / 2);
      assign_owners(middle, end, first_owner + n_owners / 2, n_owners - n_owners / 2);
    }

    /// The parts into which refine() cuts a cell.
    unsigned int
    n_children_of(const CellKind shape)
    {
      return shape == CellKind::Pyramid ? 10 : 1U << shape.get_dimension();
    }
  } // namespace

  void
  partition(MeshData &mesh, const unsigned int n_parts)
  {
    AssertThrow(n_parts > 0, ExcInvalidInput("A mesh needs at least one part."));
    Centres centres;
    for (Element &cell : mesh.cells)
      centres.emplace_back(centre_of(mesh, cell.vertices), &cell);
    assign_owners(centres.begin(), centres.end(), 0, n_parts);
    std::stable_sort(mesh.cells.begin(), mesh.cells.end(),
                     [](const Element &a, const Element &b) { return a.owner < b.owner; });
  }

  MeshData
  refine_part(MeshData mesh, unsigned int n_refinements, const Part &part, const Tensor<1, 3> &axis)
  {
    AssertThrow(part.index < part.count,
                ExcInvalidInput(text("There is no part ", part.index, " among ", part.count, ".")));
    for (; n_refinements > 0 && mesh.cells.size() < std::size_t(64) * part.count; --n_refinements)
      mesh = refine(mesh, axis);
    partition(mesh, part.count);
    mesh.cell_numbers.resize(mesh.cells.size());
    std::iota(mesh.cell_numbers.begin(), mesh.cell_numbers.end(), 0);

    // Child i of cell c has the number c * stride + i.
    unsigned int stride = 1;
    for (const Element &cell : mesh.cells)
      stride = std::max(stride, n_children_of(cell.shape));
    AssertThrow(static_cast<double>(mesh.cells.size()) * std::pow(stride, n_refinements) <
                  static_cast<double>(numbers::invalid_coarse_cell_id),
                ExcInvalidInput(text(n_refinements, " more refinements give too many cells.")));
    for (mesh = surroundings_of(mesh, part.index); n_refinements > 0; --n_refinements)
      {
        MeshData finer = refine(mesh, axis);
        finer.cell_numbers.clear();
        for (std::size_t c = 0; c < mesh.cells.size(); ++c)
          for (unsigned int child = 0; child < n_children_of(mesh.cells[c].shape); ++child)
            finer.cell_numbers.push_back(mesh.cell_numbers[c] * stride + child);
        mesh = surroundings_of(finer, part.index);
      }
    return mesh;
  }
} // namespace quasi::meshes
