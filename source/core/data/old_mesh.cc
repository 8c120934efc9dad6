#include "core/data/old_mesh.h"

#include <quasi/internal/compatibility.h>

#include "core/data/common_tree.h"
#include "core/data/field_evaluator.h"
#include "core/data/stored_field.h"

namespace quasi::internal
{
  namespace
  {
    template <int dim>
    std::vector<Point<dim>>
    coarse_vertices(const Triangulation<dim> &triangulation)
    {
      std::vector<Point<dim>> vertices;
      for (const auto &cell : triangulation.cell_iterators_on_level(0))
        for (const unsigned int v : cell->vertex_indices())
          vertices.push_back(cell->vertex(v));
      return vertices;
    }

    /// Gives the owned cells without data a basis without inputs. There an evaluator returns
    /// OutsideRule::value, and not the value of a neighbour within its reach.
    template <int dim>
    void
    close_gaps(const Triangulation<dim> &triangulation, StoredField &field)
    {
      for (const auto &shape : triangulation.get_reference_cells())
        {
          LocalBasis basis{&ReferenceElement::get(shape, 1), {}, false};
          const unsigned int n_values = field.has_local_bases ? shape.get_dimension() : 1;
          while (basis.nodal_values.size() < n_values * basis.space->size())
            basis.nodal_values.push_back(std::vector<LocalBasis::Term>());
          for (const auto &cell : triangulation.active_cell_iterators())
            if (unsigned int &number = field.cells.basis_of_cell[cell->active_cell_index()];
                number == invalid && cell->is_locally_owned() && cell->reference_cell() == shape)
              number = field.bases.size();
          field.bases.push_back(std::move(basis));
        }
      field.has_gaps = false;
    }

    template <int dim>
    class OldMeshFactory final : public EvaluatorFactory
    {
    public:
      OldMeshFactory(const EvaluatorFactory &data,
                     const Triangulation<dim> &triangulation,
                     std::shared_ptr<const Geometry> geometry,
                     const OutsideRule &outside)
        : outside(outside)
        , triangulation(&triangulation)
        , geometry(std::move(geometry))
        , roots(coarse_vertices(triangulation))
      {
        const Communicator ranks(mpi_communicator_of(triangulation));
        for (unsigned int component = 0; component < data.n_components(); ++component)
          if (StoredField &field = components.emplace_back(data.stored(component)).field;
              field.has_gaps && outside.value)
            close_gaps(triangulation, field);
        if (ranks.any(!have_same_roots(triangulation, triangulation) ||
                      !follows_manifolds(triangulation)))
          return;
        tree = std::make_shared<const Geometry>(tree_geometry(triangulation));
        is_straight = !ranks.any(!is_straight_refinement(triangulation, *this->geometry, *tree));
      }

      unsigned int
      n_components() const override
      {
        return components.size();
      }

      bool
      communicates(const Target & /*target*/) const override
      {
        return true;
      }

      std::unique_ptr<Evaluator>
      make_evaluator(const Target &target, const unsigned int component) const override
      {
        StoredField field = components[component].field;
        field.cells.geometries = {geometry};
        std::shared_ptr<const Geometry> new_tree;
        const Communicator &ranks = target.communicator;
        if (!ranks.any(field.has_gaps || !has_same_roots(target)))
          {
            new_tree = std::make_shared<const Geometry>(tree_geometry(*triangulation));
            field.has_exact_tree =
              is_straight &&
              !ranks.any(!is_straight_refinement(*triangulation, *target.geometry, *new_tree));
            if (field.has_exact_tree || !ranks.any(!follows_manifolds(*triangulation)))
              field.cells.geometries.push_back(tree);
            else
              new_tree = nullptr;
          }
        auto result = std::make_unique<FieldEvaluator>(
          foreign_field(target, new_tree, std::move(field), outside), outside, invalid);
        result->set_values(components[component].owned_values);
        return result;
      }

    private:
      /// The #triangulation is read only if it is the target's, which shows that it still exists.
      bool
      has_same_roots(const Target &target) const
      {
        return tree && target.triangulation == triangulation && target.geometry->codimension == 0 &&
               are_mapped_alike(*geometry, *target.geometry) &&
               coarse_vertices(*triangulation) == roots;
      }

      OutsideRule outside;
      const Triangulation<dim> *triangulation;
      std::shared_ptr<const Geometry> geometry;
      std::shared_ptr<const Geometry> tree;

      /// Whether the old mesh is_straight_refinement().
      bool is_straight = false;
      std::vector<Point<dim>> roots;
      std::vector<StoredValues> components;
    };
  } // namespace

  template <int dim>
  std::shared_ptr<const EvaluatorFactory>
  copy_with_cells(const EvaluatorFactory &data,
                  const Triangulation<dim> &triangulation,
                  std::shared_ptr<const Geometry> geometry,
                  const OutsideRule &outside)
  {
    return std::make_shared<OldMeshFactory<dim>>(data, triangulation, std::move(geometry), outside);
  }

#define QUASI_INSTANTIATE(dim)                                                                     \
  template std::shared_ptr<const EvaluatorFactory> copy_with_cells(                                \
    const EvaluatorFactory &, const Triangulation<dim> &, std::shared_ptr<const Geometry>,         \
    const OutsideRule &);
  QUASI_INSTANTIATE(1)
  QUASI_INSTANTIATE(2)
  QUASI_INSTANTIATE(3)
#undef QUASI_INSTANTIATE
} // namespace quasi::internal
