// A concentration that is 1 in a disc and 0 outside it, as the initial value of a Q1 computation.
// The global projection leaves [0,1]. The weighted mean stays in it and keeps the mass.

#include <quasi/quasi.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>

#include <iostream>

int
main()
{
  using namespace dealii;

  Triangulation<2> triangulation;
  GridGenerator::subdivided_hyper_cube(triangulation, 16, -1., 1.);
  DoFHandler<2> dof_handler(triangulation);
  dof_handler.distribute_dofs(FE_Q<2>(1));
  const MappingQ<2> mapping(1);

  // The quadrature finds the circle by itself.
  const auto disc =
    quasi::Data<2>::adaptive([](const Point<2> &p) { return p.norm() < 0.6 ? 1. : 0.; }, 1e-8);

  Vector<double> values(dof_handler.n_dofs());
  const auto stays_in_range = [&](const std::string &name, const quasi::Operator<2> &op) {
    op.interpolate(disc, values);
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    std::cout << name << ": from " << *low << " to " << *high << "\n";
    return *low >= 0. && *high <= 1. + 1e-14;
  };

  quasi::OperatorData<2> bounded;
  bounded.bounded = true;
  const bool as_promised =
    !stays_in_range("projection", quasi::L2Projection<2>(mapping, dof_handler)) &&
    stays_in_range(
      "bounded Ern-Guermond",
      quasi::ErnGuermond<2>(mapping, dof_handler, AffineConstraints<double>(), bounded)) &&
    stays_in_range("weighted mean", quasi::WeightedMean<2>(mapping, dof_handler));

  const double mass = quasi::error_norm(mapping, dof_handler, values, Functions::ZeroFunction<2>(),
                                        quasi::Norm<2>::lebesgue(1.))
                        .value;
  const double defect = mass - 0.36 * numbers::PI;
  std::cout << "its mass is off by " << defect << "\n";
  return as_promised && std::abs(defect) < 1e-7 ? 0 : 1;
}
