#include "core/geometry/change_detector.h"

#include <quasi/internal/parallel.h>

#include "core/base/dimensions.h"
#include "core/base/vector_types.h"
#include "core/kernels/checksum.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping_fe_field.h>
#include <deal.II/fe/mapping_q1_eulerian.h>
#include <deal.II/fe/mapping_q_eulerian.h>

namespace quasi::internal
{
  namespace
  {
    using kernels::mixed;

    std::uint64_t
    checksum_of(const double *numbers, const std::size_t size)
    {
      constexpr std::size_t chunk = 65536;
      std::vector<std::uint64_t> parts(size / chunk + 1);
      parallel_for(size, chunk, [&](const std::size_t begin, const std::size_t end) {
        parts[begin / chunk] = kernels::checksum_of(numbers + begin, end - begin);
      });
      return std::accumulate(parts.begin(), parts.end(), std::uint64_t(0), mixed);
    }

    /// Of the entries that this rank stores.
    template <typename VectorType>
    std::uint64_t
    checksum_of(const VectorType &vector)
    {
      std::uint64_t checksum = 0;
      if constexpr (IsBlockVector<VectorType>::value)
        for (unsigned int b = 0; b < vector.n_blocks(); ++b)
          checksum = mixed(checksum, checksum_of(vector.block(b)));
#ifdef DEAL_II_WITH_PETSC
      else if constexpr (std::is_base_of_v<PETScWrappers::VectorBase, VectorType>)
        for (const types::global_dof_index index : vector.locally_owned_elements())
          checksum = mixed(checksum, bits(vector(index)));
#endif
      else
        checksum = checksum_of(vector.begin(), vector.end() - vector.begin());
      return checksum;
    }

    /// deal.II shows the vectors of its Eulerian mappings only to derived classes.
    template <int dim, int spacedim, typename VectorType>
    class EulerVectors
    {
      struct Q : MappingQEulerian<dim, VectorType, spacedim>
      {
        static constexpr auto member = &Q::euler_vector;
      };

      struct Q1 : MappingQ1Eulerian<dim, VectorType, spacedim>
      {
        static constexpr auto member = &Q1::euler_transform_vectors;
      };

      struct Field : MappingFEField<dim, spacedim, VectorType>
      {
        static constexpr auto member = &Field::euler_vector;
      };

    public:
      /// Null for another mapping, or one with another type of vector.
      static const VectorType *
      of(const Mapping<dim, spacedim> &mapping)
      {
        if (const auto *q =
              dynamic_cast<const MappingQEulerian<dim, VectorType, spacedim> *>(&mapping))
          return q->*Q::member;
        if (const auto *q1 =
              dynamic_cast<const MappingQ1Eulerian<dim, VectorType, spacedim> *>(&mapping))
          return q1->*Q1::member;
        if (const auto *field =
              dynamic_cast<const MappingFEField<dim, spacedim, VectorType> *>(&mapping))
          return (field->*Field::member).back();
        return nullptr;
      }
    };

    /// Cells by level and index.
    using CellList = std::vector<std::pair<int, int>>;

    /// Every index would cost as much as applying an operator, so some cells stand for all.
    template <int dim, int spacedim>
    CellList
    spread_cells(const Triangulation<dim, spacedim> &triangulation)
    {
      CellList cells;
      for (unsigned int level = 0; level < triangulation.n_levels(); ++level)
        for (unsigned int index = 0, n = triangulation.n_raw_cells(level); index < n;
             index += (n / 64) | 1U)
          if (const TriaRawIterator<CellAccessor<dim, spacedim>> cell(&triangulation, level, index);
              cell->used() && cell->is_active() && !cell->is_artificial())
            cells.emplace_back(level, index);
      return cells;
    }

    template <int dim, int spacedim>
    std::uint64_t
    checksum_of_numbering(const DoFHandler<dim, spacedim> &dof_handler, const CellList &cells)
    {
      std::uint64_t checksum = mixed(1, dof_handler.n_dofs());
      std::vector<types::global_dof_index> indices;
      for (const auto &[level, index] : cells)
        {
          const typename DoFHandler<dim, spacedim>::active_cell_iterator cell(
            &dof_handler.get_triangulation(), level, index, &dof_handler);
          indices.resize(cell->get_fe().n_dofs_per_cell());
          cell->get_dof_indices(indices);
          checksum = std::accumulate(indices.begin(), indices.end(), checksum, mixed);
        }
      return checksum;
    }
  } // namespace

  ChangeDetector::Subscription::Subscription(const Observable &object)
    : object(object)
  {
    set_subscription(object, is_alive, true);
  }

  ChangeDetector::Subscription::~Subscription()
  {
    if (is_alive)
      set_subscription(object, is_alive, false);
  }

  void
  ChangeDetector::watch(const std::function<std::uint64_t()> &compute)
  {
    checksums.push_back({compute, compute()});
  }

  template <typename VectorType>
  void
  ChangeDetector::watch_vector(const VectorType &vector)
  {
    // The geometry is a copy, so it outlives the vector.
    watch([&vector, &is_alive = subscriptions.emplace_back(vector).is_alive,
           first = checksum_of(vector)] { return is_alive ? checksum_of(vector) : first; });
  }

  template <int dim, int spacedim>
  ChangeDetector::ChangeDetector(const Triangulation<dim, spacedim> &triangulation)
  {
    const auto notice = [this] { mesh_changed = true; };
    on_change = triangulation.signals.any_change.connect(notice);
    on_movement = triangulation.signals.mesh_movement.connect(notice);
    watch([&triangulation] {
      static_assert(sizeof(Point<spacedim>) == spacedim * sizeof(double));
      const std::vector<Point<spacedim>> &vertices = triangulation.get_vertices();
      return checksum_of(reinterpret_cast<const double *>(vertices.data()),
                         spacedim * vertices.size());
    });
  }

  template <int dim, int spacedim>
  ChangeDetector::ChangeDetector(const Mappings<dim, spacedim> &mappings,
                                 const DoFHandler<dim, spacedim> &dof_handler)
    : ChangeDetector(dof_handler.get_triangulation())
  {
    subscriptions.emplace_back(dof_handler);
    const Triangulation<dim, spacedim> &triangulation = dof_handler.get_triangulation();
    numbering.compute = [&dof_handler, &triangulation, cells = spread_cells(triangulation)] {
      return dof_handler.has_active_dofs() && &dof_handler.get_triangulation() == &triangulation ?
               checksum_of_numbering(dof_handler, cells) :
               0;
    };
    numbering.value = numbering.compute();

    for (unsigned int m = 0; m < mappings.collection().size(); ++m)
      for_each_vector_type([&](const auto *type) {
        if (const auto *vector =
              EulerVectors<dim, spacedim, VectorOf<decltype(type)>>::of(mappings.collection()[m]))
          watch_vector(*vector);
      });
  }

  template <int dim, int spacedim>
  void
  ChangeDetector::watch_ids(const Triangulation<dim, spacedim> &triangulation,
                            const std::set<types::material_id> &materials,
                            const std::set<types::boundary_id> &boundaries)
  {
    if (materials.empty() && boundaries.empty())
      return;
    CellList cells;
    std::vector<typename Triangulation<dim, spacedim>::face_iterator> boundary;
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          if (!materials.empty())
            cells.emplace_back(cell->level(), cell->index());
          for (unsigned int f = 0; !boundaries.empty() && f < cell->n_faces(); ++f)
            if (cell->at_boundary(f))
              boundary.push_back(cell->face(f));
        }
    watch([&triangulation, cells, boundary, materials, boundaries] {
      std::uint64_t checksum = 1;
      // Neighbouring cells mostly have the same id, so only the ends of the runs are summed.
      types::material_id previous = numbers::invalid_material_id;
      bool is_inside = false;
      for (std::size_t i = 0; i < cells.size(); ++i)
        if (const types::material_id id =
              CellAccessor<dim, spacedim>(&triangulation, cells[i].first, cells[i].second)
                .material_id();
            std::exchange(previous, id) != id && is_inside != (materials.count(id) != 0))
          {
            is_inside = !is_inside;
            checksum = mixed(checksum, i);
          }
      for (const auto &face : boundary)
        checksum = mixed(checksum, boundaries.count(face->boundary_id()));
      return checksum;
    });
  }

  bool
  ChangeDetector::has_new_numbering() const
  {
    return mesh_changed ||
           (numbering.compute && (!has_dof_handler() || numbering.compute() != numbering.value));
  }

  bool
  ChangeDetector::has_changed() const
  {
    return has_new_numbering() ||
           std::any_of(checksums.begin(), checksums.end(), [](const Checksum &checksum) {
             return checksum.compute() != checksum.value;
           });
  }

#define QUASI_INSTANTIATE(dim, spacedim)                                                           \
  template ChangeDetector::ChangeDetector(const Triangulation<dim, spacedim> &);                   \
  template ChangeDetector::ChangeDetector(const Mappings<dim, spacedim> &,                         \
                                          const DoFHandler<dim, spacedim> &);                      \
  template void ChangeDetector::watch_ids(const Triangulation<dim, spacedim> &,                    \
                                          const std::set<types::material_id> &,                    \
                                          const std::set<types::boundary_id> &);
  QUASI_FOR_ALL_MESHES(QUASI_INSTANTIATE)
#undef QUASI_INSTANTIATE
} // namespace quasi::internal
