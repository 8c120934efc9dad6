#include "core/data/field_cells.h"

#include "core/data/locator.h"

namespace quasi::internal
{
  namespace
  {
    /// A few boxes around runs of cells, six numbers each.
    std::vector<double>
    outline_of(const Geometry &geometry)
    {
      constexpr std::size_t max_boxes = 64;
      std::vector<Box> boxes;
      std::vector<unsigned int> present;
      for (unsigned int cell = 0; cell < geometry.n_cells(); ++cell)
        if (geometry.cell_maps[cell] != nullptr)
          present.push_back(cell);
      for (std::size_t i = 0; i < present.size(); ++i)
        if (const Box box = box_around(geometry, present[i], 0.);
            i % (present.size() / max_boxes + 1) == 0)
          boxes.push_back(box);
        else
          boxes.back().merge_with(box);
      std::vector<double> numbers;
      for (const Box &box : boxes)
        for (unsigned int d = 0; d < 3; ++d)
          numbers.insert(numbers.end(), {box.low[d], box.high[d]});
      return numbers;
    }

    bool
    meets(const Box &box, const std::vector<double> &outline)
    {
      for (std::size_t first = 0; first < outline.size(); first += 6)
        {
          bool overlaps = true;
          for (unsigned int d = 0; d < 3; ++d)
            overlaps = overlaps && box.low[d] <= outline[first + 2 * d + 1] &&
                       outline[first + 2 * d] <= box.high[d];
          if (overlaps)
            return true;
        }
      return false;
    }

    /// What is sent of a cell besides its inputs and the coordinates of its mapping's nodes.
    struct CellHeader
    {
      unsigned int basis;
      unsigned int n_inputs;
      /// For each of FieldCells::geometries.
      std::array<unsigned int, 2> mapping_degrees;
    };

    void
    write_cell(const Geometry &geometry, const unsigned int cell, std::vector<double> &coordinates)
    {
      for (const unsigned int point : geometry.cell_points[cell])
        for (unsigned int d = 0; d < 3; ++d)
          coordinates.push_back(geometry.points[point][d]);
    }

    /// Appends a cell to @p geometry from the coordinates of write_cell(), and returns their end.
    const double *
    read_cell(const double *next, const ReferenceElement &map, Geometry &geometry)
    {
      geometry.cell_maps.push_back(&map);
      std::vector<unsigned int> points;
      for (; points.size() < map.size(); next += 3)
        {
          points.push_back(geometry.points.size());
          geometry.points.emplace_back(next[0], next[1], next[2]);
        }
      geometry.cell_points.push_back(points);
      return next;
    }
  } // namespace

  FieldCells
  exchange_cells(const FieldCells &own,
                 const std::vector<LocalBasis> &bases,
                 std::shared_ptr<const Partitioner> &partitioner,
                 const std::vector<const Geometry *> &targets,
                 const double reach)
  {
    const Communicator communicator = partitioner->communicator;

    // By geometry, and then by rank.
    std::vector<std::vector<std::vector<double>>> outlines;
    for (const Geometry *target : targets)
      outlines.push_back(communicator.all_gather(outline_of(*target)));
    std::map<unsigned int, std::vector<CellHeader>> headers;
    std::map<unsigned int, std::vector<GlobalIndex>> inputs;
    Communicator::Mail coordinates;
    for (unsigned int cell = 0; cell < own.basis_of_cell.size(); ++cell)
      if (own.basis_of_cell[cell] != invalid)
        {
          std::vector<bool> is_wanted(communicator.size);
          for (std::size_t g = 0; g < targets.size(); ++g)
            {
              const Box box = box_around(*own.geometries[g], cell, reach);
              for (unsigned int rank = 0; rank < communicator.size; ++rank)
                is_wanted[rank] = is_wanted[rank] || meets(box, outlines[g][rank]);
            }
          for (unsigned int rank = 0; rank < communicator.size; ++rank)
            if (is_wanted[rank])
              {
                CellHeader header = {
                  own.basis_of_cell[cell], static_cast<unsigned int>(own.inputs[cell].size()), {}};
                for (std::size_t g = 0; g < own.geometries.size(); ++g)
                  {
                    header.mapping_degrees[g] = own.geometries[g]->cell_maps[cell]->degree;
                    write_cell(*own.geometries[g], cell, coordinates[rank]);
                  }
                headers[rank].push_back(header);
                for (const unsigned int input : own.inputs[cell])
                  inputs[rank].push_back(partitioner->global(input));
              }
        }
    headers = communicator.send(headers);
    inputs = communicator.send(inputs);
    coordinates = communicator.send(coordinates);

    std::vector<GlobalIndex> wanted;
    for (const auto &[rank, indices] : inputs)
      wanted.insert(wanted.end(), indices.begin(), indices.end());
    partitioner =
      std::make_shared<const Partitioner>(communicator, partitioner->owned, std::move(wanted));

    FieldCells received;
    std::vector<unsigned int> local_inputs;
    std::vector<Geometry> geometries(own.geometries.size());
    for (const auto &[rank, cells] : headers)
      {
        const GlobalIndex *next_input = inputs[rank].data();
        const double *next_coordinate = coordinates[rank].data();
        for (const CellHeader &header : cells)
          {
            received.basis_of_cell.push_back(header.basis);
            local_inputs.resize(header.n_inputs);
            for (unsigned int &input : local_inputs)
              input = partitioner->local(*next_input++);
            received.inputs.push_back(local_inputs);
            const CellKind shape = bases[header.basis].space->shape;
            for (std::size_t g = 0; g < geometries.size(); ++g)
              next_coordinate =
                read_cell(next_coordinate, ReferenceElement::get(shape, header.mapping_degrees[g]),
                          geometries[g]);
          }
      }
    for (Geometry &geometry : geometries)
      {
        geometry.dimension = targets[0]->dimension;
        received.geometries.push_back(std::make_shared<const Geometry>(std::move(geometry)));
      }
    return received;
  }
} // namespace quasi::internal
