#include "app/poisson/boundary_data.h"

#include <quasi/internal/mesh_queries.h>

namespace quasi::app
{
  namespace
  {
    /// The formula that a @p key gives each of the boundaries in @p ids, if any.
    std::map<types::boundary_id, std::string>
    formulas_by_id(const Key<std::string> &key, const BoundaryIds &ids, const MeshData &mesh)
    {
      std::map<types::boundary_id, std::string> formulas;
      if (ids.empty())
        key.fail("No boundary has this condition. Change Problem/Dirichlet, or remove the values.");
      const std::vector<NamedFormula> named = named_formulas(key);
      for (const types::boundary_id id : named.empty() ? ids : BoundaryIds())
        formulas[id] = *key;
      for (const NamedFormula &entry : named)
        for (const types::boundary_id id : key.guard([&] { return mesh.boundary_ids(entry.name); }))
          if (ids.count(id) == 0)
            key.fail(text("The boundary '", entry.name,
                          "' has another condition. Change Problem/Dirichlet, or remove it here."));
          else if (!formulas.emplace(id, entry.formula).second)
            key.fail(text("A part of the boundary '", entry.name, "' has two values. Remove one."));
      return formulas;
    }
  } // namespace

  std::optional<double>
  constant_value(const std::string &formula, const Settings &settings)
  {
    try
      {
        return expression::parse_number(formula, *settings.function.constants);
      }
    catch (const ExcInvalidInput &)
      {
        return std::nullopt;
      }
  }

  template <int dim>
  BoundaryData<dim>::BoundaryData(const MeshFamily &meshes,
                                  const ExactSolution<dim> &exact_solution)
  {
    const Settings &settings = meshes.settings;
    const sections::Problem &keys = settings.problem;
    if (keys.dirichlet_values->empty() && keys.neumann_values->empty())
      return;
    const MeshData mesh = meshes.outline(meshes.series()[0]);
    const BoundaryIds dirichlet = Boundaries(settings, mesh).dirichlet;
    BoundaryIds natural;
    for (const Element &face : mesh.boundary)
      if (dirichlet.count(face.id) == 0)
        natural.insert(face.id);

    const auto read = [&](const Key<std::string> &key, const BoundaryIds &ids, bool &is_nonzero) {
      if (key->empty())
        return;
      if (exact_solution.function)
        key.fail("The function gives the boundary data. Remove this key, or set "
                 "'Function/Name = none'.");
      is_piecewise = is_piecewise || !named_formulas(key).empty();
      for (const auto &[id, formula] : formulas_by_id(key, ids, mesh))
        {
          entries.emplace(id, Entry{exact_solution.formula(key, formula), key});
          const std::optional<double> constant = constant_value(formula, settings);
          is_nonzero = is_nonzero || constant != 0.;
          has_varying_dirichlet_values =
            has_varying_dirichlet_values || (!constant && dirichlet.count(id) != 0);
        }
    };
    read(keys.dirichlet_values, dirichlet, has_dirichlet_values);
    read(keys.neumann_values, natural, has_neumann_values);

    std::map<unsigned int, std::pair<double, double>> ranges;
    double greatest = 0.;
    for (const Element &face : mesh.boundary)
      for (const unsigned int v :
           dirichlet.count(face.id) != 0 ? face.vertices : Element::Vertices())
        {
          const auto value_at = [&](const Coordinates &point) {
            const auto entry = entries.find(face.id);
            return entry != entries.end() ? entry->second.formula.value(unpad<dim>(point)) : 0.;
          };
          const Coordinates centre = centre_of(mesh, face.vertices);
          const double value = value_at(mesh.vertices[v] + 1e-13 * (centre - mesh.vertices[v]));
          auto &[low, high] = ranges.try_emplace(v, value, value).first->second;
          low = std::min(low, value);
          high = std::max(high, value);
          greatest = std::max({greatest, std::abs(value), std::abs(value_at(centre))});
        }
    for (const auto &[v, range] : ranges)
      if (!jump && range.second - range.first > 1e-3 * greatest)
        jump = mesh.vertices[v];
  }

  template struct BoundaryData<1>;
  template struct BoundaryData<2>;
  template struct BoundaryData<3>;
} // namespace quasi::app
