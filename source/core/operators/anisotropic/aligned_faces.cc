#include <quasi/operators/aligned_faces.h>

#include "core/operators/anisotropic/face_alignment.h"
#include "core/operators/registration.h"
#include "core/plan/engine.h"
#include "core/plan/patches.h"
#include "core/plan/plan_builder.h"

namespace quasi::internal
{
  namespace
  {
    /// Writes the functionals of nodes to one row.
    class AlignedRow
    {
    public:
      AlignedRow(const ComponentDoFs &space, const FaceAlignment &alignment, RowWriter &row)
        : space(space)
        , alignment(alignment)
        , row(row)
      {
      }

      /// Adds a multiple of the functional of the node at @p place.
      void
      add_functional(const CellNode &place, const double weight)
      {
        if (const auto &face = alignment.face_of(space.cell_dofs[place.cell][place.node]))
          add_value_on(*face, weight);
        else
          add_between_neighbours(place, weight);
      }

    private:
      /// The node's value in the projection on its face.
      void
      add_value_on(const LargeFacesAtNodes::Candidate &face, const double weight)
      {
        const ReferenceElement &element = *space.elements[face.cell];
        if (element.shape.face_reference_cell(face.face) != CellKind::Triangle)
          for (const ReferenceElement::OnFace &on : element.node_faces[face.node])
            if (on.face == face.face)
              return row.add(row.projection(face.cell, face.face), on.node, weight);

        // Rules with many points depend on the order of the corners, and translates need one rule.
        std::vector<unsigned int> vertices = faces(element.shape)[face.face];
        std::sort(vertices.begin(), vertices.end(),
                  [&](const unsigned int a, const unsigned int b) {
                    return sweep_order(space.geometry->vertex(face.cell, a) -
                                       space.geometry->vertex(face.cell, b)) < 0.;
                  });
        const std::vector<Coordinates> &all = corners(element.shape);
        const Region region =
          Region::spanned_by(2, {all[vertices[0]], all[vertices[1]], all[vertices[2]]});
        const std::vector<Coordinates> &nodes = element.on(region.shape).nodes;
        const auto node = std::find_if(nodes.begin(), nodes.end(), [&](const Coordinates &point) {
          return region(point).distance_square(element.nodes[face.node]) < 1e-20;
        });
        row.add(row.projection(face.cell, region), node - nodes.begin(), weight);
      }

      /**
       * For a node X on no large face, which lies midway between two close nodes A and B:
       *
       *   N_X = (N_A + N_B) / 2 + (P u)(X) - ((P u)(A) + (P u)(B)) / 2,
       *
       * with the L2 projection P on the cell. The second difference of P u depends only on the
       * derivative of u along AB.
       */
      void
      add_between_neighbours(const CellNode &place, const double weight)
      {
        const auto [cell, node] = place;
        const ReferenceElement &element = *space.elements[cell];
        double least = HUGE_VAL;
        Edge ends = {};
        Direction step;
        for (const auto &[from, to] : edges(element.shape))
          {
            const Direction half = (corners(element.shape)[to] - corners(element.shape)[from]) / 2.;
            const Edge pair = {{element.find_node(element.nodes[node] - half),
                                element.find_node(element.nodes[node] + half)}};
            if (pair[0] == invalid || pair[1] == invalid)
              continue;
            // The second term breaks the ties of a square or cube.
            const double length = alignment.distance_between(cell, pair[0], pair[1]) +
                                  1e-4 * std::abs(sweep_order(space.position({cell, pair[0]}) -
                                                              space.position({cell, pair[1]})));
            if (length < least)
              std::tie(least, ends, step) = std::tuple(length, pair, half);
          }
        const RowWriter::Functionals projection = row.projection(
          cell, Region::whole(element.shape), {false, simplex_edge(element.shape, step)});
        row.add(projection, node, weight);
        for (const unsigned int end : ends)
          {
            row.add(projection, end, -weight / 2.);
            add_functional({cell, end}, weight / 2.);
          }
      }

      /// The edge of a cell's triangle or tetrahedron that is parallel to @p step, or `invalid`.
      static unsigned int
      simplex_edge(const CellKind shape, const Direction &step)
      {
        const CellKind first = factors(shape)[0];
        for (unsigned int e = 0; first != CellKind::Line && e < edges(first).size(); ++e)
          if (const auto &[a, b] = edges(first)[e];
              cross_product_3d(corners(first)[a] - corners(first)[b], step).norm() == 0.)
            return e;
        return invalid;
      }

      const ComponentDoFs &space;
      const FaceAlignment &alignment;
      RowWriter &row;
    };
  } // namespace

  Method
  prepare_aligned_faces(const Setup &setup)
  {
    const FaceAlignment alignment(setup);
    Method method = prepared_together(setup, [&] {
      const UnsetVector<CellNode> places = first_cells(setup.space);
      return PlanBuilder(setup).finish_rows([&](const unsigned int dof, RowWriter &row) {
        if (places[dof].cell != invalid)
          AlignedRow(setup.space, alignment, row).add_functional(places[dof], 1.);
      });
    });
    method.misfit = alignment.misfit();
    return method;
  }

  double
  misfit_of(const Engine &engine)
  {
    return engine.misfit();
  }

  void
  register_aligned_faces(OperatorRegistry &registry)
  {
    OperatorInfo &info = registry.add<AlignedFaces>(
      "aligned-faces", "scott-zhang with faces that suit stretched cells");
    info.sampling = OperatorInfo::Sampling::faces;
    info.max_degree = 2;
    info.reads_ends_and_sides = true;
  }
} // namespace quasi::internal
