#include <quasi/measure/estimators.h>

#include "core/dofs/cell_groups.h"
#include "core/reference/modes.h"
#include "tools/estimators/indicators.h"

namespace quasi::internal
{
  namespace
  {
    /// The expansion of the functions of one element in orthonormal polynomials.
    class Spectrum
    {
    public:
      explicit Spectrum(const ReferenceElement &element)
        : degree(element.degree)
      {
        AssertThrow(element.shape != CellKind::Pyramid,
                    ExcInvalidInput("Pyramids have no expansion in polynomials."));
        for (const FactorBasis &basis : element.bases)
          {
            to_modes.factors.push_back(analysis(basis));
            std::vector<Term> product;
            for (const Mode &mode : modes(basis.dimension(), degree))
              for (const Term &term : terms)
                product.push_back({std::max(term.degree, mode.degree()), term.norm * mode.norm()});
            terms = product;
          }
      }

      double
      decay(std::vector<double> values) const
      {
        to_modes.apply(values);
        std::vector<double> squares(degree + 1);
        for (std::size_t i = 0; i < values.size(); ++i)
          squares[terms[i].degree] += std::pow(values[i] * terms[i].norm, 2);
        // Two steps, since an even or odd function lacks every second degree.
        const unsigned int steps = std::min(degree - 1, 2U);
        if (steps == 0 || squares[degree] <= 1e-28 * squares[0])
          return 0.;
        return std::min(1., std::pow(squares[degree] / squares[degree - steps], 0.5 / steps));
      }

    private:
      struct Term
      {
        unsigned int degree;
        double norm;
      };

      unsigned int degree;
      TensorMatrix to_modes;
      std::vector<Term> terms = {{0, 1.}};
    };
  } // namespace

  template <int dim>
  Vector<double>
  decay_of(const DoFHandler<dim> &dof_handler, const OwnedReader &read)
  {
    const ComponentDoFs space =
      ComponentDoFs::scalar(Mappings<dim>(linear_mappings(dof_handler)), dof_handler);
    const std::vector<double> solution = read_with_ghosts(space, read);
    Vector<double> factors(space.n_cells());
    space.communicator().together([&] {
      for (const CellGroup &group : cell_groups(space, space.owned_cells))
        if (group.element->degree > 0)
          {
            const Spectrum spectrum(*group.element);
            for (const unsigned int cell : group.cells)
              {
                std::vector<double> values;
                for (const unsigned int dof : space.cell_dofs[cell])
                  values.push_back(solution[dof]);
                factors[cell] = spectrum.decay(std::move(values));
              }
          }
    });
    return factors;
  }

  template Vector<double>
  decay_of(const DoFHandler<1> &, const OwnedReader &);
  template Vector<double>
  decay_of(const DoFHandler<2> &, const OwnedReader &);
  template Vector<double>
  decay_of(const DoFHandler<3> &, const OwnedReader &);
} // namespace quasi::internal
