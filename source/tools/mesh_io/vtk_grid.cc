#include "tools/mesh_io/vtk_grid.h"

#include <quasi/internal/spelling.h>

namespace quasi::internal
{
  namespace
  {
    /// Invalid if there is none. VTK lists the vertices of a cell of any order first.
    CellKind
    shape_of_vtk_type(const std::size_t type, const std::size_t n_nodes)
    {
      static const std::vector<std::pair<CellKind, std::set<std::size_t>>> table = {
        {CellKind::Vertex, {1}},
        {CellKind::Line, {3, 21, 35, 68}},
        {CellKind::Triangle, {5, 22, 34, 69}},
        {CellKind::Quadrilateral, {8, 9, 23, 28, 30, 70}},
        {CellKind::Tetrahedron, {10, 24, 71}},
        {CellKind::Hexahedron, {11, 12, 25, 29, 33, 72}},
        {CellKind::Wedge, {13, 26, 31, 32, 73}},
        {CellKind::Pyramid, {14, 27, 74}}};
      constexpr std::size_t polygon = 7;
      if (type == polygon && (n_nodes == 3 || n_nodes == 4))
        return shape_with(2, n_nodes);
      for (const auto &[shape, types] : table)
        if (types.count(type) > 0)
          return shape;
      return CellKind::Invalid;
    }

    /// The names that common programs give to arrays of groups, in the form of canonical().
    const std::vector<std::string> vtk_group_arrays = {
      "gmsh:physical", "boundary-id", "boundaryid", "boundary", "material-id",  "materialid",
      "material",      "medit:ref",   "attribute",  "marker",   "cellentityids"};

    /// The first array that has one of some @p names and @p size entries, or else zeros.
    VtkArray
    first_array(const std::map<std::string, VtkArray> &arrays,
                const std::vector<std::string> &names,
                const std::size_t size)
    {
      for (const std::string &wanted : names)
        for (const auto &[name, values] : arrays)
          if (canonical(name) == wanted && values.size() == size)
            return values;
      return VtkArray(size);
    }

    /// 0 for a value that cannot be a group or a set of flags.
    unsigned int
    as_natural(const double value)
    {
      return value >= 0. && value < 1e9 ? static_cast<unsigned int>(value) : 0;
    }

    void
    add_vtk_cell(const std::size_t number,
                 const std::size_t type,
                 std::vector<std::size_t> nodes,
                 const unsigned int group,
                 RawMesh &raw)
    {
      // Poly-vertices, poly-lines and strips are rows of simplices.
      if (type == 2 || type == 4 || type == 6)
        {
          const std::size_t length = type / 2;
          for (std::size_t v = 0; v + length <= nodes.size(); ++v)
            raw.add(shape_with(length - 1, length), number,
                    {nodes.begin() + v, nodes.begin() + v + length}, group);
          return;
        }
      const CellKind shape = shape_of_vtk_type(type, nodes.size());
      AssertThrow(shape != CellKind::Invalid,
                  ExcInvalidInput(text("Element ", number, " has the VTK type ", type, " with ",
                                       nodes.size(), " nodes, which is not supported.")));
      AssertThrow(type > 14 || nodes.size() <= shape.n_vertices(),
                  ExcInvalidInput(text("Element ", number, " has ", nodes.size(),
                                       " nodes, too many for its type.")));
      // Pixels and voxels go row by row.
      for (std::size_t v = 2; (type == 8 || type == 11) && v + 1 < nodes.size(); v += 4)
        std::swap(nodes[v], nodes[v + 1]);
      // These types are quadratic in some directions only, or changed with VTK's versions.
      const bool is_plain = type != 30 && type != 31 && type != 33 && type != 72 && type != 73;
      raw.add(shape, number, nodes, group, is_plain ? NodeOrder::vtk : NodeOrder::unknown);
    }
  } // namespace

  std::optional<BinaryNumber>
  vtk_number_type(const std::string &name)
  {
    using Kind = BinaryNumber::Kind;
    static const std::map<std::string, unsigned int> integers = {
      {"char", 1},   {"short", 2}, {"int", 4},   {"long", 8},  {"long_long", 8},
      {"idtype", 4}, {"int8", 1},  {"int16", 2}, {"int32", 4}, {"int64", 8}};
    std::string word = lower_case(name);
    const auto strip = [&](const std::string &prefix) {
      return word.rfind(prefix, 0) == 0 && !word.erase(0, prefix.size()).empty();
    };
    if (!strip("vtktype") && !strip("vtk"))
      strip("signed_");
    if (word == "float" || word == "float32" || word == "double" || word == "float64")
      return BinaryNumber{Kind::real, word == "float" || word == "float32" ? 4U : 8U};
    const Kind kind = strip("unsigned_") || strip("u") ? Kind::natural : Kind::integer;
    const auto found = integers.find(word);
    return found != integers.end() ? std::optional(BinaryNumber{kind, found->second}) :
                                     std::nullopt;
  }

  bool
  is_vtk_mesh_array(const std::string &name)
  {
    const std::string key = canonical(name);
    return key.rfind("vtkghost", 0) == 0 ||
           std::count(vtk_group_arrays.begin(), vtk_group_arrays.end(), key) > 0;
  }

  void
  VtkGrid::set_cells(const std::array<VtkCells, 4> &lists)
  {
    constexpr std::array<double, 4> list_types = {{2., 4., 7., 6.}};
    cells = {};
    types.clear();
    for (unsigned int l = 0; l < lists.size(); ++l)
      {
        AssertThrow(lists[l].connectivity.size() ==
                      (lists[l].ends.empty() ? 0. : lists[l].ends.back()),
                    ExcInvalidInput("The offsets of its cells do not fit their list of nodes."));
        for (const double end : lists[l].ends)
          cells.ends.push_back(static_cast<double>(cells.connectivity.size()) + end);
        cells.connectivity.insert(cells.connectivity.end(), lists[l].connectivity.begin(),
                                  lists[l].connectivity.end());
        types.resize(cells.ends.size(), list_types[l]);
      }
  }

  void
  VtkGrid::add_to(RawMesh &raw) const
  {
    AssertThrow(types.size() == cells.ends.size(),
                ExcInvalidInput(text("It has ", cells.ends.size(), " cells, but ", types.size(),
                                     " cell types.")));
    raw.may_repeat_nodes = true;
    const std::size_t first_node = raw.nodes.size();
    const std::size_t n_points = points.size() / 3;
    for (std::size_t p = 0; p < n_points; ++p)
      raw.nodes[first_node + p] = {points[3 * p], points[3 * p + 1], points[3 * p + 2]};

    // The flags of a cell that is a duplicate, is refined or is hidden, and of a hidden point.
    constexpr unsigned int absent_cell = 1U | 8U | 32U;
    constexpr unsigned int absent_point = 2U;
    const VtkArray groups = first_array(cell_data, vtk_group_arrays, types.size());
    const VtkArray ghost_levels = first_array(cell_data, {"vtkghostlevels"}, types.size());
    const VtkArray cell_flags = first_array(cell_data, {"vtkghosttype"}, types.size());
    const VtkArray point_flags = first_array(point_data, {"vtkghosttype"}, n_points);
    const auto add_note = [&](const char *note) {
      if (std::count(raw.notes.begin(), raw.notes.end(), note) == 0)
        raw.notes.emplace_back(note);
    };
    for (std::size_t c = 0, next = 0; c < types.size(); ++c)
      {
        const std::size_t end = to_index(cells.ends[c], "An offset");
        AssertThrow(next <= end && end <= cells.connectivity.size(),
                    ExcInvalidInput(text("Element ", c, " lies outside the list of nodes.")));
        bool is_absent = ghost_levels[c] > 0. || (as_natural(cell_flags[c]) & absent_cell) != 0;
        std::vector<std::size_t> nodes;
        for (; next < end; ++next)
          {
            const std::size_t point = to_index(cells.connectivity[next], "The number of a point");
            AssertThrow(point < n_points, ExcInvalidInput(text("Element ", c, " has the node ",
                                                               point, ", which does not exist.")));
            is_absent = is_absent || (as_natural(point_flags[point]) & absent_point) != 0;
            nodes.push_back(first_node + point);
          }
        if (is_absent)
          add_note("Ghost cells and hidden cells are left out.");
        else if (const std::size_t type = to_index(types[c], "A cell type"); type != 0)
          add_vtk_cell(c, type, std::move(nodes), as_natural(groups[c]), raw);
      }
    if (has_seam)
      add_note("Two opposite sides of the grid are in the same place, and were joined.");
  }
} // namespace quasi::internal
