#include "app/domains/domain.h"

#include <quasi/internal/common.h>
#include <quasi/mesh/transforms.h>

#include <algorithm>

namespace quasi::app
{
  void
  check_domain_mesh(const meshes::MeshData &mesh, const unsigned int dimension)
  {
    using internal::text;
    AssertThrow(mesh.dimension == dimension,
                ExcInvalidInput(text("The domain gives a mesh of dimension ", mesh.dimension,
                                     ", but it must have dimension ", dimension, ".")));
    AssertThrow(!mesh.cells.empty() && !mesh.boundary.empty(),
                ExcInvalidInput("The domain gives a mesh without cells or boundary faces."));
    for (const std::vector<meshes::Element> *elements : {&mesh.cells, &mesh.boundary})
      for (const meshes::Element &element : *elements)
        {
          const CellKind kind = element.shape;
          const bool is_sound =
            kind.get_dimension() == (elements == &mesh.cells ? dimension : dimension - 1) &&
            element.vertices.size() == kind.n_vertices() &&
            std::all_of(element.vertices.begin(), element.vertices.end(),
                        [&](const unsigned int v) { return v < mesh.vertices.size(); });
          AssertThrow(is_sound, ExcInvalidInput("The domain gives a cell or a boundary face of the "
                                                "wrong kind, or with wrong vertex numbers."));
        }
  }
} // namespace quasi::app

namespace quasi::program
{
  meshes::MeshData
  Domain::mesh(const MeshRequest & /*request*/) const
  {
    internal::throw_error(ExcInvalidInput("The domain must override Domain::mesh()."));
  }

  meshes::MeshFile
  Domain::read(const std::string & /*path*/, meshes::Curves /*curves*/) const
  {
    internal::throw_error(
      ExcInvalidInput("A domain that reads a file must override Domain::read()."));
  }

  std::vector<meshes::CurvedPart>
  Domain::curves(const meshes::MeshData & /*coarsest*/) const
  {
    internal::throw_error(ExcInvalidInput("The domain does not describe its curves."));
  }

  meshes::MeshData
  Domain::extrude(const meshes::MeshData &plane, const MeshRequest &request) const
  {
    return meshes::extrude(plane, request.n, 0., 1., request.part);
  }

  std::optional<double>
  Domain::corner_angle() const
  {
    return std::nullopt;
  }

  Domain::Bounds
  Domain::bounds(unsigned int /*dimension*/) const
  {
    internal::throw_error(ExcInvalidInput("A box must override Domain::bounds()."));
  }
} // namespace quasi::program
