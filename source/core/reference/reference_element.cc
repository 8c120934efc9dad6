#include "core/reference/reference_element.h"

#include <deal.II/base/quadrature_lib.h>

#include <map>
#include <mutex>
#include <numeric>

namespace quasi::internal
{
  std::vector<double>
  lobatto_nodes(const unsigned int degree)
  {
    if (degree < 2)
      return degree == 0 ? std::vector<double>{0.5} : std::vector<double>{0., 1.};
    std::vector<double> nodes;
    const QGaussLobatto<1> lobatto(degree + 1);
    for (const Point<1> &point : lobatto.get_points())
      nodes.push_back(point[0]);
    return nodes;
  }

  namespace
  {
    /**
     * The barycentric coordinates of the node with some multi-index, by Isaac's rule ("Recursive,
     * parameter-free, explicitly defined interpolation nodes for simplices"): a weighted mean of
     * nodes on the faces. On edges these are the Gauss-Lobatto points.
     */
    std::vector<double>
    barycentric_node(const std::vector<unsigned int> &index)
    {
      const unsigned int degree = std::accumulate(index.begin(), index.end(), 0U);
      if (index.size() == 1 || degree == 0)
        return std::vector<double>(index.size(), 1. / index.size());
      const std::vector<double> line = lobatto_nodes(degree);
      std::vector<double> node(index.size());
      double total = 0.;
      for (std::size_t i = 0; i < index.size(); ++i)
        {
          std::vector<unsigned int> rest = index;
          rest.erase(rest.begin() + i);
          const std::vector<double> on_face = barycentric_node(rest);
          total += line[degree - index[i]];
          for (std::size_t j = 0; j < rest.size(); ++j)
            node[j < i ? j : j + 1] += line[degree - index[i]] * on_face[j];
        }
      for (double &coordinate : node)
        coordinate /= total;
      return node;
    }

    std::vector<Coordinates>
    simplex_lattice(const unsigned int dimension, const unsigned int degree, const bool equidistant)
    {
      std::vector<Coordinates> points;
      for (unsigned int k = 0; k <= (dimension > 2 ? degree : 0); ++k)
        for (unsigned int j = 0; j + k <= degree; ++j)
          for (unsigned int i = 0; i + j + k <= degree; ++i)
            {
              std::vector<unsigned int> index = {degree - i - j - k, i, j, k};
              index.resize(dimension + 1);
              Coordinates &point = points.emplace_back(Coordinates(i, j, k) / degree);
              if (!equidistant)
                std::copy_n(barycentric_node(index).begin() + 1, dimension, &point[0]);
            }
      return points;
    }

    Jet
    on_line(const std::vector<Coordinates> &nodes, const unsigned int i, const double x)
    {
      Jet product;
      for (unsigned int j = 0; j < nodes.size(); ++j)
        if (j != i)
          {
            const double distance = nodes[i][0] - nodes[j][0];
            product.multiply((x - nodes[j][0]) / distance, Coordinates(1. / distance, 0., 0.));
          }
      return product;
    }

    /// Silvester's product of barycentric coordinates for the equidistant node @p node.
    Jet
    on_simplex(const unsigned int dimension,
               const unsigned int degree,
               const Coordinates &node,
               const Coordinates &point)
    {
      Jet product;
      const auto multiply = [&](const double at_node, const double at_point,
                                const Direction &gradient) {
        const auto steps = static_cast<unsigned int>(std::lround(degree * at_node));
        for (unsigned int s = 0; s < steps; ++s)
          product.multiply((degree * at_point - s) / (s + 1), gradient * (degree / (s + 1.)));
      };
      Direction descent;
      for (unsigned int d = 0; d < dimension; ++d)
        {
          multiply(node[d], point[d], Coordinates::unit_vector(d));
          descent[d] = -1.;
        }
      multiply(1. + descent * node, 1. + descent * point, descent);
      return product;
    }

    Jet
    on_pyramid(const Coordinates &node, const Coordinates &point)
    {
      if (node[2] > 0.)
        return {point[2], Coordinates(0., 0., 1.)};
      const double depth = 1. - point[2];
      if (depth <= 0.)
        return {0., Coordinates(node[0], node[1], -1.) / 4.};
      Jet product{0.25 / depth, Coordinates(0., 0., 0.25 / (depth * depth))};
      product.multiply(depth + node[0] * point[0], Coordinates(node[0], 0., -1.));
      product.multiply(depth + node[1] * point[1], Coordinates(0., node[1], -1.));
      return product;
    }

    bool
    are_equidistant(const std::vector<double> &line_nodes)
    {
      for (std::size_t i = 0; i < line_nodes.size(); ++i)
        if (std::abs(line_nodes[i] * (line_nodes.size() - 1.) - i) > 1e-12)
          return false;
      return true;
    }

    std::vector<Coordinates>
    factor_nodes(const CellKind shape, const std::vector<double> &line_nodes)
    {
      if (shape == CellKind::Vertex || shape == CellKind::Pyramid)
        return corners(shape);
      if (line_nodes.size() == 1)
        return {centroid(corners(shape))};
      if (shape != CellKind::Line)
        return simplex_lattice(shape.get_dimension(), line_nodes.size() - 1,
                               line_nodes.size() <= 3 || are_equidistant(line_nodes));
      std::vector<Coordinates> nodes;
      nodes.reserve(line_nodes.size());
      for (const double x : line_nodes)
        nodes.emplace_back(x, 0., 0.);
      return nodes;
    }

    std::vector<Coordinates>
    product_nodes(const CellKind shape, const std::vector<double> &line_nodes)
    {
      ProductRule lattice{shape, {}};
      for (const CellKind factor : factors(shape))
        lattice.factors.push_back({factor_nodes(factor, line_nodes), {}});
      return lattice.points();
    }
  } // namespace

  FactorBasis::FactorBasis(const CellKind shape, const std::vector<double> &line_nodes)
    : shape(shape)
    , degree(line_nodes.size() - 1)
    , node_points(factor_nodes(shape, line_nodes))
    , inverse_mass_matrix(size(), size())
  {
    if (shape.is_simplex() && dimension() > 1 && degree > 2)
      {
        lattice = simplex_lattice(dimension(), degree, /*equidistant=*/true);
        from_lattice.reinit(size(), size());
        for (unsigned int j = 0; j < size(); ++j)
          for (unsigned int i = 0; i < size(); ++i)
            from_lattice(j, i) = on_simplex(dimension(), degree, lattice[j], node_points[i]).value;
        from_lattice.gauss_jordan();
        // Functions that vanish on a face do so exactly.
        for (unsigned int i = 0; i < size(); ++i)
          for (unsigned int j = 0; j < size(); ++j)
            if (double &entry = from_lattice(i, j); std::abs(entry - std::round(entry)) < 1e-13)
              entry = std::round(entry);
      }
    const Rule rule = gauss_rule(shape, degree + 1).factors[0];
    std::vector<Jet> jets;
    for (std::size_t q = 0; q < rule.points.size(); ++q)
      {
        evaluate(rule.points[q], jets);
        for (unsigned int i = 0; i < size(); ++i)
          for (unsigned int j = 0; j < size(); ++j)
            inverse_mass_matrix(i, j) += rule.weights[q] * jets[i].value * jets[j].value;
      }
    inverse_mass_matrix.gauss_jordan();
  }

  void
  FactorBasis::evaluate(const Coordinates &point, std::vector<Jet> &jets) const
  {
    jets.assign(size(), {lattice.empty() ? 1. : 0., {}});
    for (unsigned int j = 0; j < size(); ++j)
      if (shape == CellKind::Line)
        jets[j] = on_line(node_points, j, point[0]);
      else if (shape == CellKind::Pyramid)
        jets[j] = on_pyramid(node_points[j], point);
      else if (!lattice.empty())
        {
          const Jet term = on_simplex(dimension(), degree, lattice[j], point);
          for (unsigned int i = 0; i < size(); ++i)
            {
              jets[i].value += from_lattice(i, j) * term.value;
              jets[i].gradient += from_lattice(i, j) * term.gradient;
            }
        }
      else if (shape != CellKind::Vertex)
        jets[j] = on_simplex(dimension(), degree, node_points[j], point);
  }

  ReferenceElement::ReferenceElement(const CellKind shape, const std::vector<double> &line_nodes)
    : shape(shape)
    , degree(line_nodes.size() - 1)
    , line_nodes(line_nodes)
    , nodes(product_nodes(shape, line_nodes))
  {
    AssertThrow(shape != CellKind::Pyramid || degree == 1,
                ExcInvalidInput("Pyramids take elements and mappings of degree 1 only."));
    for (const CellKind factor : factors(shape))
      bases.emplace_back(factor, line_nodes);
    node_faces.resize(size());
    face_nodes.resize(faces(shape).size());
    if (line_nodes.front() != 0. || line_nodes.back() != 1.)
      return;
    for (const Coordinates &corner : corners(shape))
      corner_nodes.push_back(find_node(corner));
    for (const unsigned int f : shape.face_indices())
      {
        const Region face = Region::face(shape, f);
        std::vector<unsigned int> &indices = face_nodes[f];
        for (const Coordinates &node : product_nodes(face.shape, line_nodes))
          indices.push_back(find_node(face(node)));
        for (unsigned int i = 0; i < indices.size(); ++i)
          node_faces.at(indices[i]).push_back({f, i});
      }
  }

  const ReferenceElement &
  ReferenceElement::get(const CellKind shape, const unsigned int degree)
  {
    return get(shape, lobatto_nodes(degree));
  }

  const ReferenceElement &
  ReferenceElement::get(const CellKind shape, const std::vector<double> &line_nodes)
  {
    static std::map<std::pair<CellKind, std::vector<double>>, ReferenceElement> spaces;
    static std::mutex mutex;
    const std::lock_guard<std::mutex> lock(mutex);
    const auto key = std::make_pair(shape, line_nodes);
    auto found = spaces.find(key);
    if (found == spaces.end())
      found = spaces.emplace(key, ReferenceElement(shape, line_nodes)).first;
    return found->second;
  }

  const ReferenceElement &
  ReferenceElement::on(const CellKind other) const
  {
    return other == shape ? *this : get(other, line_nodes);
  }

  ProductRule
  ReferenceElement::lattice() const
  {
    ProductRule rule{shape, {}};
    for (const FactorBasis &basis : bases)
      rule.factors.push_back({basis.nodes(), std::vector<double>(basis.size(), 1.)});
    return rule;
  }

  unsigned int
  ReferenceElement::find_node(const Coordinates &point) const
  {
    for (unsigned int i = 0; i < size(); ++i)
      if (nodes[i].distance_square(point) < 1e-24)
        return i;
    return invalid;
  }

  std::vector<double>
  ReferenceElement::values(const Coordinates &point) const
  {
    std::vector<double> result;
    evaluate(point, result, nullptr);
    return result;
  }

  void
  ReferenceElement::evaluate(const Coordinates &point,
                             std::vector<double> &values,
                             std::vector<Direction> *gradients) const
  {
    values.resize(size());
    values[0] = 1.;
    if (gradients != nullptr)
      gradients->assign(size(), {});
    std::size_t n_inner = 1;
    if (gradients == nullptr && shape.is_hyper_cube())
      {
        const std::size_t n = line_nodes.size();
        for (unsigned int d = 0; corner_nodes.size() == values.size() && n_inner < values.size();
             ++d, n_inner *= 2)
          for (std::size_t j = 0; j < n_inner; ++j)
            {
              values[n_inner + j] = values[j] * point[d];
              values[j] *= 1. - point[d];
            }
        for (unsigned int d = 0; n_inner < values.size(); ++d, n_inner *= n)
          for (std::size_t i = n; i-- > 0;)
            {
              double factor = 1.;
              for (std::size_t j = 0; j < n; ++j)
                if (j != i)
                  factor *= (point[d] - line_nodes[j]) / (line_nodes[i] - line_nodes[j]);
              for (std::size_t j = 0; j < n_inner; ++j)
                values[i * n_inner + j] = values[j] * factor;
            }
        return;
      }
    unsigned int direction = 0;
    for (const FactorBasis &basis : bases)
      {
        const Coordinates part = direction == 0 ? point : Coordinates(point[direction], 0., 0.);
        thread_local std::vector<Jet> jets;
        basis.evaluate(part, jets);
        for (unsigned int i = basis.size(); i-- > 0;)
          {
            const auto &[value, slope] = jets[i];
            const Direction gradient =
              direction == 0 ? slope : slope[0] * Coordinates::unit_vector(direction);
            for (std::size_t j = 0; j < n_inner; ++j)
              {
                if (gradients != nullptr)
                  (*gradients)[i * n_inner + j] = value * (*gradients)[j] + values[j] * gradient;
                values[i * n_inner + j] = values[j] * value;
              }
          }
        n_inner *= basis.size();
        direction += basis.dimension();
      }
  }

  double
  ReferenceElement::inverse_mass(unsigned int i, unsigned int j) const
  {
    double entry = 1.;
    for (const FactorBasis &basis : bases)
      {
        entry *= basis.inverse_mass()(i % basis.size(), j % basis.size());
        i /= basis.size();
        j /= basis.size();
      }
    return entry;
  }
} // namespace quasi::internal
