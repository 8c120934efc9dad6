#include "app/domains/moved_mesh.h"

#include <quasi/internal/mesh_queries.h>
#include <quasi/mesh/transforms.h>

#include <numeric>

namespace quasi::app
{
  namespace
  {
    using Attractors = std::vector<meshes::Attractor>;

    /// The cells within which meshes::subdivide() grades.
    struct Patches
    {
      MeshData mesh;
      /// Of the coarsest mesh.
      unsigned int n_subdivisions = 0;
      Attractors followed;
      Attractors others;
    };

    /// The coarsest subdivision from @p first on that divides @p n, separates the attractors and
    /// follows the most.
    Patches
    choose_patches(const MeshData &coarsest,
                   const unsigned int first,
                   const unsigned int n,
                   const Attractors &attractors)
    {
      Patches best;
      for (unsigned int m = first; m <= 4 && (best.n_subdivisions == 0 || !best.others.empty());
           ++m)
        if (n % m == 0)
          {
            Patches next{m == 1 ? coarsest : meshes::subdivide(coarsest, m), m, {}, {}};
            for (const meshes::Attractor &attractor : attractors)
              (meshes::follows(next.mesh, attractor) ? next.followed : next.others)
                .push_back(attractor);
            if (meshes::separates(next.mesh, next.followed) &&
                (best.n_subdivisions == 0 || next.followed.size() > best.followed.size()))
              best = std::move(next);
          }
      AssertThrow(best.n_subdivisions > 0,
                  ExcInvalidInput(text("The gradings overlap, since a cell of the coarsest mesh "
                                       "touches several singularities. Take even numbers "
                                       "of subdivisions, or simplices.")));
      return best;
    }

    MeshData
    graded_patches(const Patches &patches, const unsigned int n, const meshes::Part &part)
    {
      // With few patches for each rank, the ranks would get unequal shares.
      constexpr std::size_t least_share = 8;
      if (patches.mesh.cells.size() >= least_share * part.count)
        return meshes::subdivide_part(patches.mesh, n, patches.followed, part);
      MeshData mesh = meshes::subdivide(patches.mesh, n, patches.followed);
      if (part.count > 1)
        meshes::partition(mesh, part.count);
      return mesh;
    }

    void
    move_radially(const MeshFamily &family,
                  const meshes::Attractor &attractor,
                  const Attractors &all,
                  MeshData &mesh)
    {
      const Key<Automatic> &key = family.settings.mesh.grading_radius;
      if (family.curved_domain)
        family.settings.mesh.grading_method.fail(
          text("On a curved mesh 'move' grades only towards vertices and edges of the coarsest "
               "mesh, and takes no radius. For the place at ",
               describe(attractor.point, mesh.dimension), ", choose 'refine'."));
      double radius = key->value_or(family.info.grading_radius && attractor.point.norm() == 0. ?
                                      *family.info.grading_radius :
                                      meshes::free_radius(mesh, attractor));
      for (const meshes::Attractor &other : all)
        if (other.point != attractor.point || other.end != attractor.end ||
            other.fixed != attractor.fixed)
          {
            const double distance =
              std::min(attractor.offset(other.point).norm(), other.offset(attractor.point).norm());
            if (distance == 0. || (*key && 2. * radius > (1. + 1e-12) * distance))
              key.fail(text("The gradings towards ", describe(attractor.point, mesh.dimension),
                            " and ", describe(other.point, mesh.dimension), " overlap. ",
                            distance > 0. ?
                              text("Take a radius of at most ", distance / 2., ", or") :
                              "Take 'auto' with places on the coarsest mesh, or",
                            " choose 'Grading method = refine'."));
            radius = std::min(radius, distance / 2.);
          }
      meshes::grade_radially(mesh, attractor, *attractor.mu, radius);
    }
  } // namespace

  MeshData
  moved_mesh(const MeshFamily &family,
             const Series &series,
             const Level &level,
             const Attractors &attractors,
             const bool is_section,
             const meshes::Part &part)
  {
    const auto uniform = [&](const Level &some_level, const meshes::Part &some_part) {
      MeshData mesh =
        family.base_mesh(series, some_level, family.is_extruded() ? meshes::Part() : some_part);
      return is_section ? mesh : family.completed(std::move(mesh), series, some_level, some_part);
    };
    // The polygons of a curved domain are no subdivisions of each other.
    const bool has_patches =
      !*family.settings.mesh.grading_radius && (!family.info.is_curved || family.curved_domain);
    if (has_patches && level.n == 1)
      return uniform(level, part);
    // All meshes of a series have the same patches.
    unsigned int common = level.n;
    for (const Level &other : family.levels())
      common = other.n > 1 ? std::gcd(common, other.n) : common;
    // Grading stretches the outer cells of a patch. Those of a built-in domain would be its
    // largest.
    const unsigned int first = !family.is_file() && common % 2 == 0 ? 2 : 1;
    return family.settings.mesh.grading.guard([&] {
      const MeshData outline = uniform({0, 1}, {});
      const Patches patches = has_patches ? choose_patches(outline, first, common, attractors) :
                                            Patches{{}, 0, {}, attractors};
      MeshData mesh = patches.followed.empty() ?
                        uniform(level, part) :
                        graded_patches(patches, level.n / patches.n_subdivisions, part);
      for (const meshes::Attractor &attractor : patches.others)
        meshes::grade_part(mesh, part.count > 1 ? outline : MeshData(), [&](MeshData &graded) {
          move_radially(family, attractor, attractors, graded);
        });
      return mesh;
    });
  }
} // namespace quasi::app
