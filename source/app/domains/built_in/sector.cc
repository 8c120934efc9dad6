#include <quasi/mesh/domains.h>
#include <quasi/program/domain.h>

#include "app/parameters/readers.h"

namespace quasi::app
{
  namespace
  {
    class SectorDomain final : public program::Domain
    {
    public:
      using Domain::Domain;

      meshes::MeshData
      mesh(const program::MeshRequest &request) const override
      {
        return meshes::sector(*angle, request.n, request.part);
      }

      /// Degree 12 follows an arc of 60 degrees to rounding.
      std::vector<meshes::CurvedPart>
      curves(const meshes::MeshData &coarsest) const override
      {
        constexpr unsigned int degree = 12;
        const double step = *angle / static_cast<double>(coarsest.cells.size() * degree);
        std::vector<meshes::CurvedPart> arcs;
        for (const meshes::Element &chord : coarsest.boundary)
          if (coarsest.boundary_ids("outer").count(chord.id) != 0)
            {
              const Coordinates &start = coarsest.vertices[chord.vertices[0]];
              arcs.push_back({chord.vertices, degree, {}});
              for (unsigned int i = 1; i < degree; ++i)
                {
                  const double theta = std::atan2(start[1], start[0]) + i * step;
                  arcs.back().nodes.emplace_back(std::cos(theta), std::sin(theta), 0.);
                }
            }
        return arcs;
      }

      std::optional<double>
      corner_angle() const override
      {
        return *angle;
      }

    private:
      Key<double> angle{section, "Angle", "3*pi/2", readers::positive(2 * numbers::PI),
                        "The angle of a sector in radians, up to `2*pi`."};
    };
  } // namespace

  void
  register_sector()
  {
    program::DomainInfo info{"sector", "the sector 0 < theta < Angle of the unit disc"};
    info.n_coarse_cells = 9.;
    info.makes_parts = true;
    info.has_triangles = true;
    info.is_curved = true;
    info.grading_radius = 1.;
    program::register_domain<SectorDomain>(info);
  }
} // namespace quasi::app
