#include "app/domains/boundary_names.h"

#include <quasi/internal/mesh_queries.h>
#include <quasi/internal/spelling.h>

#include "app/parameters/readers.h"

namespace quasi::app
{
  BoundaryIds
  boundaries_named(const Key<Names> &key, const meshes::MeshData &mesh)
  {
    // Quotes around all of the value may hold a list, or one name with a comma.
    if (const auto whole = mesh.boundary_names.find(readers::any_text()(key.value_text));
        key->size() > 1 && whole != mesh.boundary_names.end())
      return whole->second;
    BoundaryIds ids;
    for (const std::string &name : *key)
      if (canonical(name) == "all")
        {
          for (const meshes::Element &face : mesh.boundary)
            ids.insert(face.id);
          if (const auto own = mesh.boundary_names.find(name);
              key.was_set && own != mesh.boundary_names.end() && own->second != ids)
            key.fail("'" + name +
                     "' means the whole boundary, but the mesh has a smaller group of this name. "
                     "Give numbers; --validate lists them.");
        }
      else if (canonical(name) != "none")
        ids.merge(key.guard([&] { return mesh.boundary_ids(name); }));
      else if (key->size() > 1)
        key.fail("'none' cannot stand beside other boundaries.");
    return ids;
  }

  namespace
  {
    /// The solver can fix the mean of a whole mesh, but not that of each part.
    void
    check_parts(const Settings &settings, const MeshData &mesh, const Boundaries &boundaries)
    {
      const std::vector<unsigned int> parts = find_parts(mesh);
      std::set<unsigned int> loose(parts.begin(), parts.end());
      for (const Element &face : mesh.boundary)
        if (boundaries.dirichlet.count(face.id) + boundaries.robin.count(face.id) > 0)
          loose.erase(parts[face.vertices[0]]);
      if (!loose.empty())
        settings.problem.dirichlet.fail(
          text("The mesh has several parts, and the one with the vertex ",
               describe(mesh.vertices[*loose.begin()], mesh.dimension),
               " has no Dirichlet or Robin boundary. Give it one, or join the parts, in Gmsh with "
               "BooleanFragments."));
    }
  } // namespace

  Boundaries::Boundaries(const Settings &settings, const meshes::MeshData &mesh)
    : dirichlet(boundaries_named(settings.problem.dirichlet, mesh))
    , robin(boundaries_named(settings.problem.robin, mesh))
  {
    const bool takes_the_rest = settings.problem.dirichlet->size() == 1 &&
                                canonical(settings.problem.dirichlet->front()) == "all";
    for (const types::boundary_id id : robin)
      if (dirichlet.erase(id) != 0 && !takes_the_rest)
        settings.problem.robin.fail(
          text("Boundary ", id, " is in Problem/Dirichlet as well. Remove it from one."));
    if (settings.solves_poisson() && settings.domain_info().reads_file && count_parts(mesh) > 1)
      check_parts(settings, mesh, *this);
  }
} // namespace quasi::app
