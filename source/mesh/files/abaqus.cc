#include "mesh/files/raw_mesh.h"

#include "base/encoding.h"
#include "base/spelling.h"
#include "mesh/files/numbers.h"

namespace quasi::internal
{
  namespace
  {
    using Labels = std::vector<std::size_t>;

    struct AbaqusType
    {
      Shape shape;
      std::size_t n_nodes;
    };

    /// From a name in lower case, which is a family, the number of nodes, and options.
    std::optional<AbaqusType>
    abaqus_type(const std::string &name)
    {
      using namespace ReferenceCells;
      static const std::map<std::string, std::string> aliases = {
        {"b21", "t2d2"}, {"b22", "t2d3"}, {"b23", "t2d2"}, {"b31", "t3d2"},
        {"b32", "t3d3"}, {"b33", "t3d2"}, {"stri3", "s3"}, {"stri65", "s6"}};
      static const std::vector<std::vector<std::string>> families = {
        {"t2d", "t3d", "r2d", "dc1d", "ac1d"},
        {"cps", "cpe", "cpeg", "cax", "dcax", "dc2d", "ac2d", "m3d", "sfm3d", "r3d", "ds", "s"},
        {"c3d", "dc3d", "ac3d"}};
      static const std::vector<std::pair<Shape, std::set<std::size_t>>> sizes = {
        {Line, {2, 3}},           {Triangle, {3, 6}}, {Quadrilateral, {4, 8, 9}},
        {Tetrahedron, {4, 10}},   {Pyramid, {5, 13}}, {Wedge, {6, 15, 18}},
        {Hexahedron, {8, 20, 27}}};
      for (const auto &[alias, meaning] : aliases)
        if (name.rfind(alias, 0) == 0)
          return abaqus_type(meaning);
      for (const auto &[shape, counts] : sizes)
        for (const std::string &family : families[shape.get_dimension() - 1])
          for (const std::size_t count : counts)
            if (const std::string start = family + std::to_string(count);
                name.rfind(start, 0) == 0 && (name[start.size()] < '0' || name[start.size()] > '9'))
              return AbaqusType{shape, count};
      return std::nullopt;
    }

    /// The vertices of the faces S1, S2 and so on.
    std::vector<Labels>
    abaqus_faces(const Shape shape)
    {
      using namespace ReferenceCells;
      if (shape == Tetrahedron)
        return {{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}};
      if (shape == Pyramid)
        return {{0, 1, 2, 3}, {0, 4, 1}, {1, 4, 2}, {2, 4, 3}, {3, 4, 0}};
      if (shape == Wedge)
        return {{0, 1, 2}, {3, 5, 4}, {0, 3, 4, 1}, {1, 4, 5, 2}, {2, 5, 3, 0}};
      if (shape == Hexahedron)
        return {{0, 1, 2, 3}, {4, 7, 6, 5}, {0, 4, 5, 1}, {1, 5, 6, 2}, {2, 6, 7, 3}, {3, 7, 4, 0}};
      std::vector<Labels> sides;
      for (std::size_t v = 0; v < shape.n_vertices(); ++v)
        sides.push_back(shape == Line ? Labels{v} : Labels{v, (v + 1) % shape.n_vertices()});
      return sides;
    }

    class AbaqusReader
    {
    public:
      RawMesh
      read(const std::string &contents)
      {
        std::istringstream stream(contents);
        std::size_t number = 0;
        try
          {
            for (std::string line; std::getline(stream, line);)
              {
                ++number;
                line = trim(line);
                if (line.empty() || line.rfind("**", 0) == 0)
                  continue;
                line[0] == '*' ? begin_block(fields_of(line.substr(1))) :
                                 read_data(fields_of(line));
              }
            require_whole_element();
          }
        catch (const ExcInvalidInput &error)
          {
            throw_error(ExcInvalidInput(text("Line ", number, ": ", message_of(error))));
          }
        return finish();
      }

    private:
      using Fields = std::vector<std::string>;
      using Sets = std::map<std::string, std::set<std::size_t>>;

      /// Without quotes, and without the empty one after a last comma.
      static Fields
      fields_of(const std::string &line)
      {
        Fields fields(1);
        bool is_quoted = false;
        for (const char c : line)
          if (c == '"')
            is_quoted = !is_quoted;
          else if (c == ',' && !is_quoted)
            fields.emplace_back();
          else
            fields.back() += c;
        std::transform(fields.begin(), fields.end(), fields.begin(), trim);
        if (fields.size() > 1 && fields.back().empty())
          fields.pop_back();
        return fields;
      }

      static double
      real(const std::string &field)
      {
        const std::optional<double> value = field.empty() ? 0. : parse_real(field);
        AssertThrow(value,
                    ExcInvalidInput("'" + decoded(field.substr(0, 40)) + "' is not a number."));
        return *value;
      }

      static std::size_t
      label(const std::string &field)
      {
        return to_index(real(field), "A label");
      }

      std::string
      option(const std::string &name) const
      {
        const auto found = options.find(name);
        return found != options.end() ? found->second : "";
      }

      /// Names know no case. Sets and surfaces of one name are one group.
      unsigned int
      group_named(const std::string &name)
      {
        return cached(groups, lower_case(name), [&] {
          raw.names[{invalid, ++n_groups}] = name;
          return n_groups;
        });
      }

      /// A set of the part whose name the assembly uses too is called `Instance.Name`.
      void
      yield_name(const std::string &name)
      {
        const std::string key = lower_case(name);
        if (part_groups.erase(key) == 0)
          return;
        const std::string longer = *instance + "." + name;
        raw.names[{invalid, groups.at(key)}] = longer;
        const auto rename = [&](auto &map) {
          if (auto entry = map.extract(key))
            {
              entry.key() = lower_case(longer);
              map.insert(std::move(entry));
            }
        };
        rename(groups);
        rename(node_sets);
        rename(element_sets);
      }

      void
      require_whole_element() const
      {
        AssertThrow(pending.empty(),
                    ExcInvalidInput(text("Element ", pending[0], " is cut short: it has ",
                                         pending.size() - 1, " of its ", type.n_nodes, " nodes.")));
      }

      void
      begin_block(const Fields &fields)
      {
        require_whole_element();
        keyword = canonical(fields[0]);
        options.clear();
        for (auto field = fields.begin() + 1; field != fields.end(); ++field)
          {
            const std::size_t equals = std::min(field->find('='), field->size());
            options[canonical(field->substr(0, equals))] =
              trim(field->substr(std::min(equals + 1, field->size())));
          }
        static const std::set<std::string> generators = {"include", "ngen",  "nfill", "ncopy",
                                                         "nmap",    "elgen", "elcopy"};
        AssertThrow(generators.count(keyword) == 0 && options.count("input") == 0 &&
                      (keyword != "node" || lower_case(option("system") + "r")[0] == 'r'),
                    ExcInvalidInput("*" + fields[0] +
                                    " in this form is not supported. Export one "
                                    "file that lists all nodes and elements."));
        AssertThrow(keyword != "instance" || !instance,
                    ExcInvalidInput("A second instance is not supported. Export the assembly "
                                    "without parts."));
        if (keyword == "instance")
          {
            instance = option("name");
            part_groups = groups;
          }
        else if (keyword == "nset" || keyword == "elset" || keyword == "surface")
          yield_name(option(keyword == "surface" ? "name" : keyword));
        else if (keyword == "element")
          {
            const std::optional<AbaqusType> found = abaqus_type(lower_case(option("type")));
            AssertThrow(found, ExcInvalidInput("Elements of type '" + option("type") +
                                               "' are not supported."));
            type = *found;
          }
        n_data_lines = 0;
      }

      void
      read_data(const Fields &fields)
      {
        if (keyword == "node")
          read_node(fields);
        else if (keyword == "element")
          read_element(fields);
        else if (keyword == "nset" || keyword == "elset")
          read_set(fields, keyword == "nset" ? node_sets : element_sets);
        else if (keyword == "surface")
          read_surface(fields);
        else if (keyword == "instance" || keyword == "system")
          {
            AssertThrow(keyword == "instance" && n_data_lines == 0 && fields.size() <= 3,
                        ExcInvalidInput("A turned instance or system is not supported. Export the "
                                        "assembly without parts."));
            for (unsigned int d = 0; d < fields.size(); ++d)
              shift[d] = real(fields[d]);
          }
        ++n_data_lines;
      }

      /// Adds to the set that an option names, if there is one.
      void
      enter(const std::size_t member, const std::string &kind, Sets &sets)
      {
        if (const std::string name = option(kind); !name.empty())
          {
            group_named(name);
            sets[lower_case(name)].insert(member);
          }
      }

      void
      read_node(const Fields &fields)
      {
        AssertThrow(fields.size() > 1, ExcInvalidInput("A node needs a label and coordinates."));
        Coordinates point;
        for (unsigned int d = 0; d < 3 && d + 1 < fields.size(); ++d)
          point[d] = real(fields[d + 1]);
        // An assembly numbers its reference points anew, and they are in no cell.
        if (instance && !elements.empty())
          return;
        AssertThrow(raw.nodes.emplace(label(fields[0]), point).second,
                    ExcInvalidInput("Node " + fields[0] + " comes twice. Export one part."));
        enter(label(fields[0]), "nset", node_sets);
      }

      void
      read_element(const Fields &fields)
      {
        std::transform(fields.begin(), fields.end(), std::back_inserter(pending), label);
        if (pending.size() <= type.n_nodes)
          return;
        const std::size_t number = pending[0];
        Labels nodes(pending.begin() + 1, pending.end());
        pending.clear();
        AssertThrow(nodes.size() == type.n_nodes,
                    ExcInvalidInput(text("Element ", number, " needs ", type.n_nodes,
                                         " nodes, not ", nodes.size(), ".")));
        if (type.shape == ReferenceCells::Line)
          std::swap(nodes[1], nodes.back());
        AssertThrow(elements.try_emplace(number, type.shape, nodes).second,
                    ExcInvalidInput(text("Element ", number, " comes twice. Export one part.")));
        enter(number, "elset", element_sets);
      }

      /// What a label or the name of a set stands for. Either may follow that of the instance.
      static std::set<std::size_t>
      members(const std::string &field, const Sets &sets)
      {
        for (const std::string &name : {field, field.substr(field.find('.') + 1)})
          if (const auto found = sets.find(lower_case(name)); found != sets.end())
            return found->second;
        const std::string last = field.substr(field.find('.') + 1);
        AssertThrow(parse_real(last), ExcInvalidInput("There is no set '" + field + "'."));
        return {label(last)};
      }

      void
      read_set(const Fields &fields, Sets &sets)
      {
        if (options.count("generate") == 0)
          {
            for (const std::string &field : fields)
              for (const std::size_t member : members(field, sets))
                enter(member, keyword, sets);
            return;
          }
        const std::size_t step = fields.size() > 2 ? label(fields[2]) : 1;
        AssertThrow(
          fields.size() > 1 && step > 0,
          ExcInvalidInput("GENERATE needs a first and a last label, and a step above 0."));
        const std::size_t first = label(fields[0]);
        const std::size_t last = label(fields[1]);
        AssertThrow(first <= last &&
                      (last - first) / step <= 100 * (raw.nodes.size() + elements.size()),
                    ExcInvalidInput("This range is empty, or far larger than the mesh."));
        for (std::size_t member = first; member <= last; member += step)
          enter(member, keyword, sets);
      }

      void
      read_surface(const Fields &fields)
      {
        const std::string kind = lower_case(option("type"));
        if (kind == "node")
          for (const std::size_t node : members(fields[0], node_sets))
            enter(node, "name", node_sets);
        if (!kind.empty() && kind != "element")
          return;
        const std::string side = fields.size() > 1 ? lower_case(fields[1]) : "";
        const unsigned int group = group_named(option("name"));
        for (const std::size_t number : members(fields[0], element_sets))
          {
            AssertThrow(elements.count(number) > 0,
                        ExcInvalidInput(text("There is no element ", number, ".")));
            const auto &[shape, nodes] = elements.at(number);
            const std::vector<Labels> sides = abaqus_faces(shape);
            for (std::size_t s = 0; s < sides.size(); ++s)
              if (side.empty() || side == text("s", s + 1) || side == text("e", s + 1))
                {
                  Labels corners;
                  for (const std::size_t v : sides[s])
                    corners.push_back(nodes[v]);
                  raw.add(shape_with(shape.get_dimension() - 1, corners.size()), number, corners,
                          group);
                }
          }
      }

      RawMesh
      finish()
      {
        for (auto &[number, point] : raw.nodes)
          point += shift;
        std::map<std::size_t, std::set<unsigned int>> groups_of_element;
        for (const auto &[name, numbers] : element_sets)
          for (const std::size_t number : numbers)
            groups_of_element[number].insert(groups.at(name));
        for (const auto &[number, element] : elements)
          for (const unsigned int group :
               groups_of_element.try_emplace(number, std::set<unsigned int>{0}).first->second)
            raw.add(element.first, number, element.second, group);
        for (const auto &[name, nodes] : node_sets)
          raw.node_groups[groups.at(name)] = nodes;
        return std::move(raw);
      }

      RawMesh raw;
      std::map<std::size_t, std::pair<Shape, Labels>> elements;
      Sets node_sets;
      Sets element_sets;
      std::map<std::string, unsigned int> groups;
      unsigned int n_groups = 0;
      std::optional<std::string> instance;
      /// The #groups from before the instance.
      std::map<std::string, unsigned int> part_groups;
      Direction shift;

      /// The block that is being read.
      std::string keyword;
      std::map<std::string, std::string> options;
      unsigned int n_data_lines = 0;
      AbaqusType type = {};
      /// The start of an element that goes on in the next line.
      Labels pending;
    };
  } // namespace

  RawMesh
  parse_abaqus(const std::string &bytes)
  {
    return AbaqusReader().read(decoded(bytes));
  }
} // namespace quasi::internal
