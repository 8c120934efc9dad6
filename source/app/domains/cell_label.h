#pragma once

// The program keeps two numbers in the material id of a cell, since refinement hands that id on.

namespace quasi::app::cell_label
{
  constexpr unsigned int layer_shift = 20;

  /// The position of the cell's region in the list of Problem/Diffusion.
  inline unsigned int
  region(const unsigned int id)
  {
    return id & ((1U << layer_shift) - 1);
  }

  /// The layer of a geometric mesh, or how often adaptivity has raised the degree.
  inline unsigned int
  layer(const unsigned int id)
  {
    return id >> layer_shift;
  }

  inline unsigned int
  with_layer(const unsigned int id, const unsigned int layer)
  {
    return region(id) + (layer << layer_shift);
  }
} // namespace quasi::app::cell_label
