#include "data/fields/locator.h"
#include "data/fields/make_field.h"
#include "mesh/mapped_geometry.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe.h>

namespace quasi::internal
{
  /// The cells of a field, with global indices for their inputs.
  struct FieldCells
  {
    std::shared_ptr<const Geometry> geometry;
    std::vector<unsigned int> basis_of_cell;
    Lists<GlobalIndex> inputs;
  };

  namespace
  {
    /// One component of an element: its polynomial, and the element's index of each input.
    struct ElementComponent
    {
      LocalBasis basis;
      std::vector<unsigned int> dofs;
    };

    template <int dim>
    ElementComponent
    component_of(const FiniteElement<dim> &fe, const unsigned int component)
    {
      ElementComponent result{{nullptr, {}, false}, {}};
      const auto require = [&](const bool condition) {
        AssertThrow(
          condition,
          ExcInvalidInput(text(
            "A field of the element ", fe.get_name(),
            " is not supported. Each component must be one polynomial on the reference cell.")));
      };
      for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
        if (fe.get_nonzero_components(i)[component])
          {
            require(fe.is_primitive(i) && fe.get_name().find("Nonparametric") == std::string::npos);
            result.dofs.push_back(i);
          }
      if (result.dofs.empty())
        return result;

      const auto shape_value = [&](const unsigned int input, const Coordinates &point) {
        return fe.shape_value_component(result.dofs[input], unpad<dim>(point), component);
      };
      const LagrangeSpace &space = LagrangeSpace::get(fe.reference_cell(), std::max(1U, fe.degree));
      const Coordinates probe = pad(unpad<dim>(Coordinates(0.2113, 0.1371, 0.3187)));
      const std::vector<double> at_probe = space.values(probe);
      std::vector<double> interpolated(result.dofs.size());
      for (unsigned int node = 0; node < space.size(); ++node)
        {
          std::vector<LocalBasis::Term> terms;
          for (unsigned int input = 0; input < result.dofs.size(); ++input)
            if (const double value = shape_value(input, space.nodes[node]); std::abs(value) > 1e-13)
              {
                terms.push_back({input, std::abs(value - 1.) < 1e-13 ? 1. : value});
                interpolated[input] += value * at_probe[node];
              }
          result.basis.nodal_values.push_back(terms);
        }
      for (unsigned int input = 0; input < result.dofs.size(); ++input)
        require(std::abs(interpolated[input] - shape_value(input, probe)) < 1e-9);
      result.basis.space = &space;
      return result;
    }

    /// A few boxes around runs of cells, six numbers each.
    std::vector<double>
    outline_of(const Geometry &geometry)
    {
      constexpr std::size_t max_boxes = 64;
      std::vector<Box> boxes;
      std::vector<unsigned int> present;
      for (unsigned int cell = 0; cell < geometry.n_cells(); ++cell)
        if (geometry.cell_maps[cell] != nullptr)
          present.push_back(cell);
      for (std::size_t i = 0; i < present.size(); ++i)
        if (const Box box = box_around(geometry, present[i], 0.);
            i % (present.size() / max_boxes + 1) == 0)
          boxes.push_back(box);
        else
          boxes.back().merge_with(box);
      std::vector<double> numbers;
      for (const Box &box : boxes)
        for (unsigned int d = 0; d < 3; ++d)
          numbers.insert(numbers.end(), {box.lower_bound(d), box.upper_bound(d)});
      return numbers;
    }

    bool
    meets(const Box &box, const std::vector<double> &outline)
    {
      for (std::size_t first = 0; first < outline.size(); first += 6)
        {
          bool overlaps = true;
          for (unsigned int d = 0; d < 3; ++d)
            overlaps = overlaps && box.lower_bound(d) <= outline[first + 2 * d + 1] &&
                       outline[first + 2 * d] <= box.upper_bound(d);
          if (overlaps)
            return true;
        }
      return false;
    }

    /// Sends each cell with data to the ranks whose target cells it comes near.
    FieldCells
    exchange_cells(const FieldCells &own,
                   const Field &field,
                   const Communicator &communicator,
                   const Geometry &target,
                   const double reach)
    {
      const std::vector<std::vector<double>> outlines = communicator.all_gather(outline_of(target));
      Communicator::Mail mail;
      for (unsigned int cell = 0; cell < own.basis_of_cell.size(); ++cell)
        if (own.basis_of_cell[cell] != invalid)
          {
            const Box box = box_around(*own.geometry, cell, reach);
            for (unsigned int rank = 0; rank < outlines.size(); ++rank)
              if (meets(box, outlines[rank]))
                {
                  std::vector<double> &message = mail[rank];
                  message.insert(message.end(), {1. * own.basis_of_cell[cell],
                                                 1. * own.geometry->cell_maps[cell]->degree,
                                                 static_cast<double>(own.inputs[cell].size())});
                  message.insert(message.end(), own.inputs[cell].begin(), own.inputs[cell].end());
                  for (const unsigned int point : own.geometry->cell_points[cell])
                    for (unsigned int d = 0; d < 3; ++d)
                      message.push_back(own.geometry->points[point][d]);
                }
          }

      auto geometry = std::make_shared<Geometry>();
      geometry->dimension = target.dimension;
      FieldCells received{geometry, {}, {}};
      for (const auto &[rank, message] : communicator.send(mail))
        for (const double *next = message.data(); next != message.data() + message.size();)
          {
            const LocalBasis &basis =
              field.bases[received.basis_of_cell.emplace_back(static_cast<unsigned int>(next[0]))];
            const LagrangeSpace *map = geometry->cell_maps.emplace_back(
              &LagrangeSpace::get(basis.space->shape, static_cast<unsigned int>(next[1])));
            const ArrayView<const double> inputs(next + 3, static_cast<std::size_t>(next[2]));
            received.inputs.push_back(inputs);
            std::vector<unsigned int> points;
            for (next = inputs.end(); points.size() < map->size(); next += 3)
              {
                points.push_back(geometry->points.size());
                geometry->points.emplace_back(next[0], next[1], next[2]);
              }
            geometry->cell_points.push_back(points);
          }
      return received;
    }
  } // namespace

  template <int dim>
  Field
  finite_element_field(const Mappings<dim> &mappings,
                       const DoFHandler<dim> &dof_handler,
                       const unsigned int component,
                       const Target &target,
                       const OutsideRule &outside)
  {
    AssertThrow(outside.reach >= 0. && outside.reach <= 100. &&
                  std::isfinite(outside.value.value_or(0.)),
                ExcInvalidInput("An OutsideRule needs a reach from 0 to 100 and a finite value."));
    Field field;
    field.is_foreign = target.triangulation != &dof_handler.get_triangulation();
    std::vector<std::vector<unsigned int>> local_dofs;
    for (unsigned int index = 0; index < dof_handler.get_fe_collection().size(); ++index)
      {
        ElementComponent part = component_of(dof_handler.get_fe(index), component);
        field.bases.push_back(std::move(part.basis));
        local_dofs.push_back(std::move(part.dofs));
      }

    const Communicator communicator(dof_handler.get_communicator());
    AssertThrow(!communicator.is_parallel() || communicator.size == target.communicator.size,
                ExcInvalidInput("A distributed field needs an operator on the same ranks."));
    FieldCells cells{target.geometry, {}, {}};
    if (field.is_foreign)
      communicator.together([&] {
        cells.geometry = std::make_shared<const Geometry>(mapped_geometry(mappings, dof_handler));
      });
    std::vector<GlobalIndex> all;
    std::vector<GlobalIndex> own;
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        own.clear();
        if (field.is_foreign ? cell->is_locally_owned() : !cell->is_artificial())
          {
            all.resize(cell->get_fe().n_dofs_per_cell());
            cell->get_dof_indices(all);
            for (const unsigned int i : local_dofs[cell->active_fe_index()])
              own.push_back(all[i]);
          }
        cells.basis_of_cell.push_back(own.empty() ? invalid : cell->active_fe_index());
        cells.inputs.push_back(own);
      }
    if (field.is_foreign && communicator.is_parallel())
      cells = exchange_cells(cells, field, communicator, *target.geometry, outside.reach);

    std::vector<GlobalIndex> wanted;
    for (std::size_t cell = 0; cell < cells.inputs.size() && communicator.is_parallel(); ++cell)
      wanted.insert(wanted.end(), cells.inputs[cell].begin(), cells.inputs[cell].end());
    field.layout = std::make_shared<const Layout>(communicator, dof_handler.locally_owned_dofs(),
                                                  std::move(wanted));
    field.inputs = {cells.inputs.size(), [&](const auto &add) {
                      for (std::size_t cell = 0; cell < cells.inputs.size(); ++cell)
                        for (const GlobalIndex index : cells.inputs[cell])
                          add(cell, field.layout->local(index));
                    }};
    field.geometry = cells.geometry;
    field.basis_of_cell = std::move(cells.basis_of_cell);
    return field;
  }

  template Field
  finite_element_field(
    const Mappings<1> &, const DoFHandler<1> &, unsigned int, const Target &, const OutsideRule &);
  template Field
  finite_element_field(
    const Mappings<2> &, const DoFHandler<2> &, unsigned int, const Target &, const OutsideRule &);
  template Field
  finite_element_field(
    const Mappings<3> &, const DoFHandler<3> &, unsigned int, const Target &, const OutsideRule &);
} // namespace quasi::internal
