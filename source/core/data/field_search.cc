#include "core/data/field_search.h"

namespace quasi::internal
{
  namespace
  {
    /// A point between two cells of the field belongs to the one towards the centre of its own
    /// cell. The oblique part decides where that way runs along a face.
    Direction
    way_inwards(const Geometry &target, const unsigned int cell, const Coordinates &reference)
    {
      const Direction inwards =
        (target.centre(cell) - target.first_point(cell)) - target.position(cell, reference);
      return inwards + 1e-3 * inwards.norm() *
                         Direction(Coordinates(-1., -0.7548776662466927, -0.5698402909980532));
    }
  } // namespace

  FieldSearch::FieldSearch(const Field &field, const double reach)
    : field(field)
    , reach(field.has_exact_boundary ? 1e-9 : reach)
  {
  }

  const Locator &
  FieldSearch::locator() const
  {
    return field.tree ? tree_locator.get([this] { return Locator(field); }) :
                        space_locator.get([this] { return Locator(field, reach); });
  }

  const Overlaps *
  FieldSearch::overlaps() const
  {
    return field.tree ? &tree_overlaps.get([this] { return Overlaps(field); }) : nullptr;
  }

  std::optional<Locator::Place>
  FieldSearch::locate(const Geometry &target,
                      const unsigned int cell,
                      const Coordinates &reference) const
  {
    const Geometry &searched = field.tree ? *field.target_tree : target;
    const auto way = [&]() -> Direction {
      const Direction in_space = way_inwards(target, cell, reference);
      return field.tree ? in_space * invert(target.map(cell, reference).second) *
                            searched.map(cell, reference).second :
                          in_space;
    };
    return locator().find(searched.first_point(cell), searched.position(cell, reference),
                          std::cref(way), invalid);
  }

  Locator::Place
  FieldSearch::in_space(const Geometry &target,
                        const unsigned int cell,
                        const Coordinates &reference,
                        const Locator::Place &place) const
  {
    const Direction offset = target.position(cell, reference);
    const Direction gap = (target.first_point(cell) - field.geometry->first_point(place.cell)) +
                          offset - field.geometry->position(place.cell, place.reference);
    if (gap.norm() <= 1e-15 * (target.first_point(cell).norm() + offset.norm()))
      return place;
    const auto way = [&] { return way_inwards(target, cell, reference); };
    return space_locator.get([this] { return Locator(field, reach); })
      .find(target.first_point(cell), offset, std::cref(way), place.cell)
      .value_or(place);
  }

  void
  FieldSearch::locate(const Batch &batch, std::vector<Locator::Place> &places) const
  {
    const Geometry &searched = field.tree ? *field.target_tree : batch.geometry;
    const std::vector<Coordinates> references = batch.reference_points();
    const std::size_t n_lanes = batch.n_lanes();

    // The cells of a batch have one map, so one table of its shape values serves all.
    thread_local std::vector<double> shapes;
    thread_local std::vector<Direction> offsets;
    offsets.resize(batch.size());
    for (std::size_t q = 0; q < references.size(); ++q)
      {
        searched.cell_maps[batch.cells[0]]->evaluate(references[q], shapes, nullptr);
        for (std::size_t lane = 0; lane < n_lanes; ++lane)
          offsets[q * n_lanes + lane] = searched.position(batch.cells[lane], shapes);
      }
    std::vector<Coordinates> origins;
    for (const unsigned int cell : batch.cells)
      origins.push_back(searched.first_point(cell));
    locator().find_inner(origins, offsets, places);

    const bool corrects = field.tree && !reads_in_tree();
    for (std::size_t q = 0, i = 0; q < references.size(); ++q)
      for (std::size_t lane = 0; lane < n_lanes; ++lane, ++i)
        {
          if (places[i].cell == invalid)
            places[i] =
              locate(batch.geometry, batch.cells[lane], references[q]).value_or(places[i]);
          if (corrects && places[i].cell != invalid)
            places[i] = in_space(batch.geometry, batch.cells[lane], references[q], places[i]);
        }
  }
} // namespace quasi::internal
