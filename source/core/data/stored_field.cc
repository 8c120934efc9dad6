#include "core/data/stored_field.h"

#include "core/base/dimensions.h"
#include "core/dofs/cell_shapes.h"

#include <deal.II/fe/fe.h>

namespace quasi::internal
{
  namespace
  {
    LocalBasis
    basis_of(const ShapeFunctions &shapes, const unsigned int value_index)
    {
      LocalBasis basis{shapes.space, {}, false, shapes.map, value_index, shapes.breaks};
      for (unsigned int row = 0; row < shapes.nodal_values.m(); ++row)
        {
          std::vector<LocalBasis::Term> terms;
          for (unsigned int input = 0; input < shapes.size(); ++input)
            if (const double value = shapes.nodal_values(row, input); std::abs(value) > 1e-15)
              terms.push_back({input, value});
          basis.nodal_values.push_back(terms);
        }
      return basis;
    }

    bool
    has_pieces(const StoredField &stored)
    {
      return std::any_of(stored.bases.begin(), stored.bases.end(),
                         [](const LocalBasis &basis) { return basis.breaks.size() > 2; });
    }

    void
    append_piece(const Geometry &whole,
                 const unsigned int cell,
                 const Region &piece,
                 Geometry &parts)
    {
      std::vector<unsigned int> indices;
      for (const Coordinates &node : parts.cell_maps.emplace_back(whole.cell_maps[cell])->nodes)
        {
          indices.push_back(parts.points.size());
          parts.points.push_back(whole.first_point(cell) + whole.position(cell, piece(node)));
        }
      parts.cell_points.push_back(indices);
    }

    /// Makes a cell of each piece on which the field is a polynomial.
    void
    split_into_pieces(StoredField &stored)
    {
      std::vector<LocalBasis> bases;
      std::vector<unsigned int> first_pieces;
      for (const LocalBasis &whole : stored.bases)
        {
          first_pieces.push_back(bases.size());
          const std::size_t n_pieces = pieces(whole.space->shape, whole.breaks).size();
          for (std::size_t piece = 0, row = 0; piece < n_pieces; ++piece)
            {
              LocalBasis &part = bases.emplace_back(
                LocalBasis{whole.space, {}, false, whole.map, whole.value_index});
              while (part.nodal_values.size() * n_pieces < whole.nodal_values.size())
                part.nodal_values.push_back(whole.nodal_values[row++]);
            }
        }

      const FieldCells &old = stored.cells;
      FieldCells cells;
      std::vector<Geometry> geometries(old.geometries.size());
      for (unsigned int cell = 0; cell < old.basis_of_cell.size(); ++cell)
        if (const unsigned int b = old.basis_of_cell[cell]; b != invalid)
          {
            unsigned int next = first_pieces[b];
            for (const Region &piece : pieces(stored.bases[b].space->shape, stored.bases[b].breaks))
              {
                cells.basis_of_cell.push_back(next++);
                cells.inputs.push_back(old.inputs[cell]);
                for (std::size_t g = 0; g < geometries.size(); ++g)
                  append_piece(*old.geometries[g], cell, piece, geometries[g]);
              }
          }
      for (Geometry &geometry : geometries)
        {
          geometry.dimension = old.geometries[0]->dimension;
          cells.geometries.push_back(std::make_shared<const Geometry>(std::move(geometry)));
        }
      stored.bases = std::move(bases);
      stored.cells = std::move(cells);
    }

    /// Collective. Gives all ranks the bases of all ranks, which must be those of a vector-valued
    /// element.
    void
    share_bases(StoredField &stored, const unsigned int dimension)
    {
      struct Header
      {
        unsigned int degree;
        unsigned int value_index;
        ValueMap map;
      };
      std::vector<Header> headers;
      std::vector<unsigned int> row_sizes;
      std::vector<LocalBasis::Term> terms;
      for (const LocalBasis &basis : stored.bases)
        {
          headers.push_back({basis.space->degree, basis.value_index, basis.map});
          for (std::size_t row = 0; row < basis.nodal_values.size(); ++row)
            {
              row_sizes.push_back(basis.nodal_values[row].size());
              terms.insert(terms.end(), basis.nodal_values[row].begin(),
                           basis.nodal_values[row].end());
            }
        }
      const Communicator &ranks = stored.partitioner->communicator;
      const std::vector<std::vector<Header>> all_headers = ranks.all_gather(headers);
      const std::vector<std::vector<unsigned int>> all_sizes = ranks.all_gather(row_sizes);
      const std::vector<std::vector<LocalBasis::Term>> all_terms = ranks.all_gather(terms);

      stored.bases.clear();
      for (unsigned int rank = 0; rank < ranks.size; ++rank)
        {
          for (unsigned int &basis : stored.cells.basis_of_cell)
            basis += rank == ranks.rank && basis != invalid ? stored.bases.size() : 0;
          const unsigned int *size = all_sizes[rank].data();
          const LocalBasis::Term *term = all_terms[rank].data();
          for (const Header &header : all_headers[rank])
            {
              const ReferenceElement &space =
                ReferenceElement::get(shape_with(dimension, 1U << dimension), header.degree);
              LocalBasis &basis = stored.bases.emplace_back(
                LocalBasis{&space, {}, false, header.map, header.value_index});
              for (std::size_t row = 0; row < dimension * space.size(); ++row, term += *size++)
                basis.nodal_values.push_back(ArrayView<const LocalBasis::Term>(term, *size));
            }
        }
    }

    Field
    field_of_stored(StoredField stored)
    {
      FieldCells &cells = stored.cells;
      Field field;
      field.geometry = cells.geometries[0];
      field.tree = cells.geometries.size() > 1 ? cells.geometries[1] : nullptr;
      field.bases = std::move(stored.bases);
      field.basis_of_cell = std::move(cells.basis_of_cell);
      field.has_exact_tree = stored.has_exact_tree;
      field.partitioner = stored.partitioner;
      field.inputs = std::move(cells.inputs);
      return field;
    }
  } // namespace

  template <int dim, int spacedim>
  StoredField
  store_field(const DoFHandler<dim, spacedim> &dof_handler,
              const std::shared_ptr<const Partitioner> &relevant,
              const unsigned int component,
              const bool with_ghost_cells)
  {
    const CellElements cells(dof_handler);
    std::vector<bool> is_included(cells.n_cells, true);
    for (std::size_t cell = 0; cell < cells.n_cells && relevant->communicator.is_parallel(); ++cell)
      is_included[cell] = with_ghost_cells ? !cells.is_artificial(cell) : cells.is_owned(cell);
    CellShapes shapes(dof_handler, cells, component, is_included,
                      std::vector<bool>(dof_handler.get_fe_collection().size(), true));

    StoredField stored;
    stored.partitioner = relevant;
    stored.has_local_bases = shapes.n_values > 1;
    for (const std::vector<unsigned int> &dofs : shapes.dofs_of_element)
      stored.has_gaps = stored.has_gaps || dofs.empty();
    for (const ShapeFunctions &variant : shapes.variants)
      stored.bases.push_back(basis_of(variant, shapes.value_index));
    stored.cells.inputs =
      read_cell_indices(dof_handler, cells, *relevant, is_included, shapes.dofs_of_element);
    stored.cells.basis_of_cell = std::move(shapes.variant_of);
    return stored;
  }

#define QUASI_INSTANTIATE(dim, spacedim)                                                           \
  template StoredField store_field(const DoFHandler<dim, spacedim> &,                              \
                                   const std::shared_ptr<const Partitioner> &, unsigned int,       \
                                   bool);
  QUASI_FOR_ALL_MESHES(QUASI_INSTANTIATE)
#undef QUASI_INSTANTIATE

  StoredValues
  EvaluatorFactory::stored(unsigned int /*component*/) const
  {
    throw_error(ExcInternalError());
  }

  Field
  field_on_cells_of(const Target &target, StoredField stored)
  {
    stored.cells.geometries = {target.geometry};
    const bool is_split = has_pieces(stored);
    AssertThrow(!is_split || target.geometry->codimension == 0,
                ExcInvalidInput("On a surface, a field must be one polynomial on each cell."));
    if (is_split)
      split_into_pieces(stored);
    Field field = field_of_stored(std::move(stored));
    field.is_foreign = is_split;
    field.has_exact_boundary = true;
    return field;
  }

  namespace
  {
    /// Collective.
    unsigned int
    degree_factor(const Field &field, const Target &target)
    {
      std::size_t greatest = 1;
      for (unsigned int cell = 0; cell < target.geometry->n_cells(); ++cell)
        if (target.geometry->cell_maps[cell] != nullptr)
          if (const CellKind shape = target.geometry->shape(cell); !shape.is_hyper_cube())
            for (const LocalBasis &basis : field.bases)
              if (basis.space->shape != shape)
                greatest =
                  std::max(greatest, std::min<std::size_t>(factors(basis.space->shape).size(),
                                                           factors(shape)[0].get_dimension()));
      return static_cast<unsigned int>(target.communicator.max(static_cast<double>(greatest)));
    }
  } // namespace

  Field
  foreign_field(const Target &target,
                const std::shared_ptr<const Geometry> &target_tree,
                StoredField stored,
                const OutsideRule &outside)
  {
    if (has_pieces(stored))
      split_into_pieces(stored);
    if (stored.partitioner->communicator.is_parallel())
      {
        if (stored.has_local_bases)
          share_bases(stored, target.geometry->dimension);
        std::vector<const Geometry *> targets = {target.geometry.get()};
        if (target_tree)
          targets.push_back(target_tree.get());
        stored.cells =
          exchange_cells(stored.cells, stored.bases, stored.partitioner, targets, outside.reach);
      }
    Field field = field_of_stored(std::move(stored));
    field.is_foreign = true;
    field.target_tree = target_tree;
    if (!target_tree)
      field.degree_factor = degree_factor(field, target);
    return field;
  }
} // namespace quasi::internal
