#include "app/studies/norms.h"

namespace quasi::app
{
  namespace
  {
    double
    read_exponent(const std::string &value)
    {
      if (canonical(value) == "inf" || canonical(value) == "infinity")
        return HUGE_VAL;
      const double p = readers::number()(value);
      AssertThrow(p >= 1.,
                  ExcInvalidInput(text("The exponent of a norm must be at least 1, not ", p, ".")));
      return p;
    }

    template <int dim>
    NamedNorm<dim>
    read_norm(const std::string &entry)
    {
      const readers::Call call(entry);
      const Names arguments =
        expression::split_outside_parentheses(call.arguments, call.name == "d" ? ';' : ',');
      const auto is = [&](const std::string &name, const std::size_t least,
                          const std::size_t most) {
        return call.name == name && arguments.size() >= least && arguments.size() <= most;
      };
      const auto exponent = [&](const std::size_t i) {
        return i < arguments.size() ? read_exponent(arguments[i]) : 2.;
      };
      const auto suffix = [](const double p) { return p == 2. ? "" : text("_", p); };

      const bool is_short_form = call.name.size() > 1 && call.name[0] == 'l' && arguments.empty() &&
                                 (std::isdigit(static_cast<unsigned char>(call.name[1])) != 0 ||
                                  call.name.compare(1, 3, "inf") == 0);
      if (is_short_form || is("l", 1, 1))
        {
          const double p = is_short_form ? read_exponent(call.name.substr(1)) : exponent(0);
          return {text("L", p), Norm<dim>::lebesgue(p), true};
        }
      if (is("h1", 0, 0) || (is("w", 2, 2) && arguments[0] == "1"))
        return {exponent(1) == 2. ? "H1" : text("W1_", exponent(1)),
                Norm<dim>::sobolev(exponent(1)), true};
      if (is("dx", 0, 1) || is("dy", 0, 1) || is("dz", 0, 1))
        return {call.name + suffix(exponent(0)),
                Norm<dim>::derivative(unpad<dim>(readers::to_direction(call.name.substr(1), dim)),
                                      exponent(0)),
                false};
      if (is("energy", 0, 0))
        return {energy_norm_name, Norm<dim>::sobolev(), true};
      if (is("faces", 0, 1))
        {
          AssertThrow(std::isfinite(exponent(0)),
                      ExcInvalidInput("The norm on the faces needs a finite exponent."));
          return {call.name + suffix(exponent(0)), Norm<dim>::faces(exponent(0)), false};
        }
      if (is("d", 1, 2))
        {
          const Direction direction = readers::to_direction(arguments[0], dim);
          return {text("d_", canonical(join(readers::split_list(arguments[0]), ":")),
                       suffix(exponent(1))),
                  Norm<dim>::derivative(unpad<dim>(direction), exponent(1)), false};
        }
      AssertThrow(is("v", 3, 3),
                  ExcInvalidInput(text("There is no norm '", entry,
                                       "'. Write L(p), Linf, W(1, p), dx, dy(p), d(vector; p), "
                                       "V(l, p, beta), faces(p) or energy.")));
      const unsigned int order = readers::integer(0, 1)(arguments[0]);
      const double beta = readers::number()(arguments[2]);
      return {text("V", order, "_", exponent(1), "_", beta),
              Norm<dim>::weighted(order, exponent(1), beta), false};
    }
  } // namespace

  template <int dim>
  std::vector<NamedNorm<dim>>
  read_norms(const Settings &settings)
  {
    const Key<Names> &key = settings.errors.norms;
    std::vector<NamedNorm<dim>> norms = {read_norm<dim>("L2"), read_norm<dim>("H1")};
    if (settings.has_diffusion())
      norms.push_back(read_norm<dim>("energy"));
    for (const std::string &entry : *key)
      {
        const NamedNorm<dim> norm = key.guard([&] { return read_norm<dim>(entry); });
        if (std::none_of(norms.begin(), norms.end(),
                         [&](const NamedNorm<dim> &other) { return other.name == norm.name; }))
          norms.push_back(norm);
      }
    return norms;
  }

  template std::vector<NamedNorm<1>>
  read_norms(const Settings &);
  template std::vector<NamedNorm<2>>
  read_norms(const Settings &);
  template std::vector<NamedNorm<3>>
  read_norms(const Settings &);
} // namespace quasi::app
