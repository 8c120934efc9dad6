#include <quasi/measure/mesh_report.h>
#include <quasi/mesh/domains.h>
#include <quasi/mesh/files.h>
#include <quasi/mesh/singularities.h>
#include <quasi/mesh/transforms.h>

#include "support/checks.h"
#include "support/features.h"
#include "support/scratch.h"

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

namespace quasi::tests
{
  namespace
  {
    using Place = meshes::SingularPlace;

    /// The exponents of the places of one kind, in ascending order.
    std::vector<double>
    exponents_of(const std::vector<Place> &places, const Place::Kind kind)
    {
      std::vector<double> exponents;
      for (const Place &place : places)
        if (place.kind == kind)
          exponents.push_back(place.exponent);
      std::sort(exponents.begin(), exponents.end());
      return exponents;
    }

    meshes::MeshData
    turned_obliquely(meshes::MeshData mesh)
    {
      for (Point<3> &p : mesh.vertices)
        p = {(2. * p[0] - p[1] + 2. * p[2]) / 3. + 0.3, (2. * p[0] + 2. * p[1] - p[2]) / 3.,
             (-p[0] + 2. * p[1] + 2. * p[2]) / 3.};
      return mesh;
    }

    /// The volume of a mesh under the mappings of degree 4 of a curved domain.
    template <int dim>
    double
    curved_volume(const meshes::MeshFile &file)
    {
      Triangulation<dim> triangulation;
      meshes::refine(file.mesh).create_triangulation(triangulation);
      const CellKind shape = file.mesh.cells[0].shape;
      const FE_Nothing<dim> element(shape.as<dim>());
      DoFHandler<dim> dof_handler(triangulation);
      dof_handler.distribute_dofs(element);
      const hp::MappingCollection<dim> mappings =
        meshes::CurvedDomain(file.mesh, file.curves).mappings(dof_handler, 4);
      FEValues<dim> values(mappings[0], element,
                           gauss_type_quadrature<dim>(triangulation.begin()->reference_cell(), 3),
                           update_JxW_values);
      double volume = 0.;
      for (const auto &cell : triangulation.active_cell_iterators())
        {
          values.reinit(cell);
          for (const double share : values.get_JxW_values())
            volume += share;
        }
      return volume;
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(singular_meshes_suite)

  BOOST_AUTO_TEST_CASE(corners_have_the_exponents_of_their_angles_and_conditions)
  {
    const auto corners = [](const meshes::MeshData &mesh, const meshes::SingularitySearch &search) {
      return exponents_of(meshes::find_singularities(mesh, search), Place::Kind::corner);
    };
    const auto check = [](const std::vector<double> &found, const std::vector<double> &expected) {
      BOOST_TEST(found == expected, boost::test_tools::tolerance(1e-12)
                                      << boost::test_tools::per_element());
    };
    check(corners(meshes::l_shape(3), {{0, 1, 2}}), {2. / 3.});
    check(corners(meshes::l_shape(3), {{0, 2}}), {1. / 3., 1.});
    check(corners(meshes::cut_into_simplices(meshes::slit(2)), {}), {0.5});
    check(corners(meshes::box(2, 2), {{}, 2}), {2., 2., 2., 2.});
    check(corners(meshes::box(2, 2), {{}, 2, /*with_logarithms=*/false}), {});
  }

  BOOST_AUTO_TEST_CASE(vertices_have_the_exponents_of_their_cones)
  {
    const std::vector<Place> fichera = meshes::find_singularities(
      turned_obliquely(meshes::cut_into_simplices(meshes::fichera(2))), {{0, 1}});
    BOOST_TEST(exponents_of(fichera, Place::Kind::edge).size() == 3);
    BOOST_TEST(std::abs(exponents_of(fichera, Place::Kind::vertex).at(0) - 0.45417) < 1e-5);

    // On a prism, r^(2/3) sin(2 theta/3) z vanishes on an end, and x y z at the other vertices.
    for (const Place &place :
         meshes::find_singularities(meshes::extrude(meshes::l_shape(1), 1), {{0, 1, 2, 3, 4}, 3}))
      if (place.kind == Place::Kind::vertex)
        BOOST_TEST(
          std::abs(place.exponent -
                   (place.place.point[0] == 0. && place.place.point[1] == 0. ? 5. / 3. : 3.)) <=
          place.uncertainty);
    // The least Neumann exponent of an octant is that of x^2 - y^2.
    CHECK_RELATIVE(
      exponents_of(meshes::find_singularities(meshes::box(3, 1), {{}, 3}), Place::Kind::vertex)
        .at(7),
      2., 1e-3);
  }

  BOOST_AUTO_TEST_CASE(oblique_edges_get_needles_without_flat_angles)
  {
    for (const meshes::MeshData &plain :
         {meshes::fichera(1), meshes::cut_into_wedges(meshes::fichera(1)),
          meshes::cut_into_simplices(meshes::fichera(1))})
      {
        const meshes::MeshData coarse = turned_obliquely(plain);
        std::vector<meshes::Attractor> attractors;
        for (const Place &found : meshes::find_singularities(coarse, {{0, 1}}))
          attractors.emplace_back(found.place).mu = meshes::restoring_mu(found.order(), 1);
        std::vector<MeshReport<3>> reports;
        for (const unsigned int n : {4U, 8U, 16U})
          {
            const meshes::MeshData mesh = meshes::subdivide(coarse, n, attractors);
            Triangulation<3> triangulation;
            mesh.create_triangulation(triangulation);
            // A mesh that does not conform has faces at the boundary that are not in its list.
            std::size_t n_outer = 0;
            for (const auto &face : triangulation.active_face_iterators())
              n_outer += face->at_boundary() ? 1 : 0;
            BOOST_TEST(n_outer == mesh.boundary.size());
            reports.emplace_back(triangulation);
          }
        BOOST_TEST(reports[1].aspect_ratio > 1.7 * reports[0].aspect_ratio);
        // The largest angle converges like a geometric series, to less than a flat one.
        const double rise = reports[2].largest_angle - reports[1].largest_angle;
        BOOST_TEST(rise <
                   0.6 * std::abs(reports[1].largest_angle - reports[0].largest_angle) + 1e-6);
        BOOST_TEST(reports[2].largest_angle + 0.6 / (1. - 0.6) * rise < 150.);
      }
  }

  BOOST_AUTO_TEST_CASE(a_subdivision_refuses_attractors_that_it_cannot_serve)
  {
    meshes::Attractor first = meshes::Attractor::corner();
    meshes::Attractor second = meshes::Attractor::corner({1., 1., 0.});
    first.mu = second.mu = 0.5;
    BOOST_CHECK_THROW(meshes::subdivide(meshes::box(2, 1), 4, {first, second}), ExcInvalidInput);
    const meshes::MeshData mesh = meshes::subdivide(meshes::box(2, 2), 4, {first, second});
    for (const Point<3> &expected :
         {Point<3>(1. / 32., 0., 0.), Point<3>(31. / 32., 31. / 32., 0.)})
      BOOST_TEST(std::count(mesh.vertices.begin(), mesh.vertices.end(), expected) == 1);
    second.point[0] = 0.3;
    BOOST_CHECK_THROW(meshes::subdivide(meshes::box(2, 2), 4, {second}), ExcInvalidInput);
  }

  BOOST_AUTO_TEST_CASE(a_quadratic_cell_keeps_its_parabola_in_every_format)
  {
    // The top of the unit square or cube rises by 1/4 in the middle, which adds 2/3 of that.
    const Scratch scratch;
    const auto read = [&](const std::string &name, const std::string &contents) {
      return meshes::read_mesh(scratch.write(name, contents), meshes::Curves::keep);
    };
    const std::string square = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n.5 0 0\n1 .5 0\n.5 1.25 0\n0 .5 0\n";
    const std::string header = "# vtk DataFile Version 3.0\nx\nASCII\nDATASET UNSTRUCTURED_GRID\n";
    CHECK_RELATIVE(
      curved_volume<2>(read("a.vtk", header + "POINTS 8 double\n" + square +
                                       "CELLS 1 9\n8 0 1 2 3 4 5 6 7\nCELL_TYPES 1\n23\n")),
      7. / 6., 1e-13);
    CHECK_RELATIVE(
      curved_volume<3>(read(
        "a.inp", "*NODE\n1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0,1,1\n"
                 "9,.5,0,0\n10,1,.5,0\n11,.5,1,0\n12,0,.5,0\n13,.5,0,1.25\n14,1,.5,1\n15,.5,1,1."
                 "25\n16,0,.5,1\n"
                 "17,0,0,.5\n18,1,0,.5\n19,1,1,.5\n20,0,1,.5\n*ELEMENT,TYPE=C3D20\n"
                 "1,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,\n16,17,18,19,20\n")),
      7. / 6., 1e-13);
    std::string folded = square;
    folded.replace(folded.find("1.25"), 4, "-0.5");
    BOOST_CHECK_THROW(
      curved_volume<2>(read("b.vtk", header + "POINTS 8 double\n" + folded +
                                       "CELLS 1 9\n8 0 1 2 3 4 5 6 7\nCELL_TYPES 1\n23\n")),
      ExcInvalidInput);
  }

  BOOST_AUTO_TEST_CASE(gmsh_cells_of_high_order_fill_a_cylinder, *needs("Gmsh"))
  {
    const Scratch scratch;
    const std::string sector =
      "Point(1)={0,0,0};Point(2)={1,0,0};Point(3)={0,1,0};Line(1)={1,2};Circle(2)={2,1,3};"
      "Line(3)={3,1};Curve Loop(1)={1:3};Plane Surface(1)={1};Transfinite Curve{1:3}=5;\n";
    for (const std::string cells :
         {"Extrude{0,0,1}{Surface{1};}", "Extrude{0,0,1}{Surface{1};Layers{1};Recombine;}",
          "Mesh.RecombinationAlgorithm=2;Recombine "
          "Surface{1};Extrude{0,0,1}{Surface{1};Layers{1};Recombine;}"})
      for (const std::string order : {"2", "4"})
        BOOST_TEST_CONTEXT(cells << " of order " << order)
        {
          const std::string script =
            scratch.write("a.geo", text(sector, cells, "\nMesh.ElementOrder=", order,
                                        ";Mesh 3;Save \"", scratch.path("a.msh"), "\";\n"));
          const meshes::MeshFile exact = meshes::read_mesh(script, meshes::Curves::keep);
          const meshes::MeshFile file =
            meshes::read_mesh(scratch.path("a.msh"), meshes::Curves::keep);
          CHECK_RELATIVE(curved_volume<3>(exact), numbers::PI / 4., 5e-6);
          CHECK_RELATIVE(curved_volume<3>(file), numbers::PI / 4., order == "2" ? 1e-4 : 5e-6);
        }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
