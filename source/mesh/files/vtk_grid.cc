#include "mesh/files/vtk_grid.h"

#include "base/spelling.h"

namespace quasi::internal
{
  namespace
  {
    /// Invalid if there is none. VTK lists the vertices of a cell of any order first.
    Shape
    shape_of_vtk_type(const std::size_t type, const std::size_t n_nodes)
    {
      using namespace ReferenceCells;
      static const std::vector<std::pair<Shape, std::set<std::size_t>>> table = {
        {Vertex, {1}},
        {Line, {3, 21, 35, 68}},
        {Triangle, {5, 22, 34, 69}},
        {Quadrilateral, {8, 9, 23, 28, 30, 70}},
        {Tetrahedron, {10, 24, 71}},
        {Hexahedron, {11, 12, 25, 29, 33, 72}},
        {Wedge, {13, 26, 31, 32, 73}},
        {Pyramid, {14, 27, 74}}};
      constexpr std::size_t polygon = 7;
      if (type == polygon && (n_nodes == 3 || n_nodes == 4))
        return shape_with(2, n_nodes);
      for (const auto &[shape, types] : table)
        if (types.count(type) > 0)
          return shape;
      return Invalid;
    }

    /// The first array, by the names that common programs give to groups, to have one for a cell.
    unsigned int
    group_of(const std::map<std::string, VtkArray> &cell_data, const std::size_t cell)
    {
      static const std::vector<std::string> names = {
        "gmsh:physical", "boundary-id", "boundaryid", "boundary", "material-id",  "materialid",
        "material",      "medit:ref",   "attribute",  "marker",   "cellentityids"};
      for (const std::string &name : names)
        if (const auto found = cell_data.find(name); found != cell_data.end())
          {
            const double value = found->second[cell];
            return value >= 0. && value < 1e9 ? static_cast<unsigned int>(value) : 0;
          }
      return 0;
    }
  } // namespace

  std::optional<VtkNumber>
  VtkNumber::named(const std::string &name)
  {
    static const std::map<std::string, unsigned int> integers = {
      {"char", 1}, {"short", 2}, {"int", 4},   {"long", 8}, {"idtype", 4},
      {"int8", 1}, {"int16", 2}, {"int32", 4}, {"int64", 8}};
    std::string word = lower_case(name);
    const auto strip = [&](const std::string &prefix) {
      return word.rfind(prefix, 0) == 0 && !word.erase(0, prefix.size()).empty();
    };
    if (!strip("vtktype"))
      strip("vtk");
    if (word == "float" || word == "float32" || word == "double" || word == "float64")
      return VtkNumber{Kind::real, word == "float" || word == "float32" ? 4U : 8U};
    const Kind kind = strip("unsigned_") || strip("u") ? Kind::natural : Kind::integer;
    const auto found = integers.find(word);
    return found != integers.end() ? std::optional(VtkNumber{kind, found->second}) : std::nullopt;
  }

  VtkArray
  VtkNumber::decode(const std::string_view bytes, const bool is_big_endian) const
  {
    VtkArray values(bytes.size() / size);
    for (std::size_t i = 0; i < values.size(); ++i)
      {
        const auto byte = [&](const unsigned int b) {
          return static_cast<unsigned char>(bytes[i * size + (is_big_endian ? b : size - 1 - b)]);
        };
        std::uint64_t word = kind == Kind::integer && byte(0) >= 128 ? ~std::uint64_t(0) : 0;
        for (unsigned int b = 0; b < size; ++b)
          word = word << 8U | byte(b);
        if (kind != Kind::real)
          values[i] = kind == Kind::natural ? static_cast<double>(word) :
                                              static_cast<double>(static_cast<std::int64_t>(word));
        else if (size == 8)
          std::memcpy(&values[i], &word, size);
        else
          {
            const auto half = static_cast<std::uint32_t>(word);
            float single = 0.F;
            std::memcpy(&single, &half, size);
            values[i] = single;
          }
      }
    return values;
  }

  void
  VtkGrid::add_to(RawMesh &raw) const
  {
    AssertThrow(
      types.size() == ends.size(),
      ExcInvalidInput(text("It has ", ends.size(), " cells, but ", types.size(), " cell types.")));
    raw.may_repeat_nodes = true;
    const std::size_t first_node = raw.nodes.size();
    for (std::size_t p = 0; 3 * p + 2 < points.size(); ++p)
      raw.nodes[first_node + p] = {points[3 * p], points[3 * p + 1], points[3 * p + 2]};
    std::map<std::string, VtkArray> scalars;
    for (const auto &[name, values] : cell_data)
      if (values.size() == types.size())
        scalars.emplace(canonical(name), values);

    for (std::size_t c = 0, next = 0; c < types.size(); ++c)
      {
        const std::size_t end = to_index(ends[c], "An offset");
        AssertThrow(next <= end && end <= connectivity.size(),
                    ExcInvalidInput(text("Element ", c, " lies outside the list of nodes.")));
        std::vector<std::size_t> nodes;
        for (; next < end; ++next)
          nodes.push_back(first_node + to_index(connectivity[next], "The number of a point"));
        const std::size_t type = to_index(types[c], "A cell type");
        const Shape shape = shape_of_vtk_type(type, nodes.size());
        AssertThrow(shape != ReferenceCells::Invalid,
                    ExcInvalidInput(text("Element ", c, " has the VTK type ", type, " with ",
                                         nodes.size(), " nodes, which is not supported.")));
        AssertThrow(type > 14 || nodes.size() <= shape.n_vertices(),
                    ExcInvalidInput(text("Element ", c, " has ", nodes.size(),
                                         " nodes, too many for its type.")));
        // Pixels and voxels go row by row.
        for (std::size_t v = 2; (type == 8 || type == 11) && v + 1 < nodes.size(); v += 4)
          std::swap(nodes[v], nodes[v + 1]);
        raw.add(shape, c, nodes, group_of(scalars, c));
      }
  }
} // namespace quasi::internal
