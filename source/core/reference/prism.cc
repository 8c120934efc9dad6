#include "core/reference/prism.h"

#include "core/reference/nodal_matrices.h"

#include <algorithm>
#include <numeric>

namespace quasi::internal
{
  namespace
  {
    /// For comparisons in reference coordinates.
    constexpr double reference_tolerance = 1e-12;

    /// The corners of the pieces into which @p n divisions of each edge cut a reference cell of at
    /// most two dimensions.
    std::vector<std::vector<Coordinates>>
    pieces_of(const CellKind shape, const unsigned int n)
    {
      const unsigned int dimension = shape.get_dimension();
      const bool is_triangle = shape == CellKind::Triangle;
      std::vector<std::vector<Coordinates>> pieces;
      const auto add = [&](const unsigned int i, const unsigned int j, const double sign) {
        pieces.emplace_back();
        for (const Coordinates &corner : corners(shape))
          pieces.back().push_back((Coordinates(i, j, 0.) + sign * corner) / n);
      };
      for (unsigned int j = 0; j < (dimension > 1 ? n : 1); ++j)
        for (unsigned int i = 0; i + (is_triangle ? j : 0) < (dimension > 0 ? n : 1); ++i)
          {
            add(i, j, 1.);
            if (is_triangle && i + j + 1 < n)
              add(i + 1, j + 1, -1.);
          }
      return pieces;
    }

    /// The first of the @p members that holds a piece with these corners, and the piece in its
    /// coordinates.
    SlicePart
    locate_piece(const std::vector<const Placement *> &members,
                 const std::vector<PrismPoint> &piece,
                 const unsigned int dimension)
    {
      for (unsigned int m = 0; m < members.size(); ++m)
        {
          std::vector<Coordinates> points;
          for (const PrismPoint &corner : piece)
            points.push_back(members[m]->inverse(corner));
          if (depth_in(members[m]->element.shape, centroid(points)) > -reference_tolerance)
            return {m, Region::spanned_by(dimension, points), {}};
        }
      throw_error(ExcNotLayered("The cells of a prism overlap or leave a gap."));
    }
  } // namespace

  Placement::Placement(const ReferenceElement &element,
                       const CellKind base,
                       std::vector<PrismPoint> corners)
    : element(element)
    , base(base)
    , corners(std::move(corners))
  {
    const ReferenceElement &linear = ReferenceElement::get(element.shape, 1);
    const auto image = [&](const Coordinates &point) {
      const std::vector<double> weights = linear.values(point);
      Direction sum;
      for (unsigned int v = 0; v < weights.size(); ++v)
        sum += weights[v] * flatten(this->corners[v]);
      return sum;
    };
    shift = image({});
    for (unsigned int d = 0; d < 3; ++d)
      {
        const Coordinates unit = Coordinates::unit_vector(d);
        const Direction column =
          d < element.shape.get_dimension() ? image(unit) - shift : Direction(unit);
        for (unsigned int i = 0; i < 3; ++i)
          jacobian[i][d] = column[i];
      }
    for (const Coordinates &node : element.nodes)
      {
        const PrismPoint &point = nodes.emplace_back((*this)(node));
        is_inside.push_back(
          {{base == CellKind::Vertex || depth_in(base, point.base) > reference_tolerance,
            std::min(point.height, 1. - point.height) > reference_tolerance}});
      }
    share = std::abs(determinant(jacobian)) * volume(element.shape) / volume(base);
  }

  Coordinates
  Placement::flatten(const PrismPoint &point) const
  {
    Coordinates result = point.base;
    result[base.get_dimension()] = point.height;
    return result;
  }

  PrismPoint
  Placement::operator()(const Coordinates &point) const
  {
    Coordinates image(shift + jacobian * point);
    const double height = std::exchange(image[base.get_dimension()], 0.);
    return {image, height};
  }

  Coordinates
  Placement::inverse(const PrismPoint &point) const
  {
    return Coordinates(invert(jacobian) * (flatten(point) - shift));
  }

  std::vector<SlicePart>
  project_on_slice(const std::vector<const Placement *> &members,
                   const Slice slice,
                   const PrismPoint &point,
                   const unsigned int n_divisions)
  {
    const auto on_slice = [slice](const PrismPoint &p) {
      return slice == Slice::section ? p.base : Coordinates(p.height, 0., 0.);
    };
    const Placement &lowest = **std::min_element(
      members.begin(), members.end(),
      [](const Placement *a, const Placement *b) { return a->element.degree < b->element.degree; });
    const ReferenceElement &space =
      lowest.element.on(slice == Slice::section ? lowest.base : CellKind::Line);
    // The function on the slice whose integral against a polynomial is the value at the point.
    std::vector<double> dual = space.values(on_slice(point));
    by_factors(space, [&](const unsigned int f) {
      return space.bases[f].inverse_mass();
    }).apply(dual);

    const std::vector<std::vector<Coordinates>> pieces = pieces_of(space.shape, n_divisions);
    std::vector<SlicePart> parts;
    for (const std::vector<Coordinates> &piece : pieces)
      {
        std::vector<PrismPoint> in_prism;
        for (const Coordinates &corner : piece)
          in_prism.push_back(slice == Slice::section ? PrismPoint{corner, point.height} :
                                                       PrismPoint{point.base, corner[0]});
        const unsigned int dimension = space.shape.get_dimension();
        SlicePart &part = parts.emplace_back(locate_piece(members, in_prism, dimension));
        const Region &region = part.region;
        const Region to_slice = Region::spanned_by(dimension, piece);
        const ReferenceElement &local = members[part.member]->element.on(region.shape);
        if (pieces.size() == 1)
          {
            for (unsigned int j = 0; j < local.size(); ++j)
              if (to_slice(local.nodes[j]).distance(on_slice(point)) < reference_tolerance)
                part.weights.emplace_back(j, 1.);
            if (!part.weights.empty())
              break;
          }

        // The slice's dual function psi lies in the piece's own space, so the integral of u psi
        // over the piece is that of the piece's projection of u times psi.
        const double stretch = 1. / pieces.size();
        const ProductRule rule = gauss_rule(region.shape, local.degree + 1);
        const std::vector<Coordinates> points = rule.points();
        const std::vector<double> weights = rule.weights();
        for (unsigned int j = 0; j < local.size(); ++j)
          part.weights.emplace_back(j, 0.);
        for (std::size_t q = 0; q < points.size(); ++q)
          {
            const double psi = std::inner_product(dual.begin(), dual.end(),
                                                  space.values(to_slice(points[q])).begin(), 0.);
            const std::vector<double> on_part = local.values(points[q]);
            for (auto &[j, weight] : part.weights)
              weight += weights[q] * stretch * psi * on_part[j];
          }
      }
    return parts;
  }
} // namespace quasi::internal
