// Gmsh's formats 1, 2 and 4. Up to format 2 each element names its own physical group. In format 4
// the elements come in blocks, and each block has the groups of a geometric entity.

#include "tools/mesh_io/msh.h"

#include <quasi/internal/encoding.h>
#include <quasi/internal/spelling.h>

#include "tools/mesh_io/numbers.h"
#include "tools/mesh_io/scanner.h"

namespace quasi::internal
{
  namespace
  {
    struct MshFormat
    {
      double version = 1.;
      bool is_binary = false;
      /// Of a count or a tag of format 4, in bytes.
      unsigned int index_size = 8;
    };

    class MshReader
    {
    public:
      MshReader(const std::string &contents, const MshFormat &format)
        : in(contents, format.is_binary)
        , format(format)
      {
      }

      RawMesh
      read()
      {
        for (std::string_view word = in.word(); !word.empty(); word = in.word())
          if (word[0] == '$')
            read_section(std::string(word.substr(1)));
        if (!has_elements)
          cut_short(std::string("before the section $") + (format.version < 2. ? "ELM" :
                                                           raw.nodes.empty()   ? "Nodes" :
                                                                                 "Elements"));
        require_cells_of_geometry(raw, geometry_dimension);
        note_partitions();
        return std::move(raw);
      }

    private:
      struct Entity
      {
        std::vector<unsigned int> groups;
        std::vector<long> partitions;
      };

      [[noreturn]] void
      cut_short(const std::string &where) const
      {
        throw_error(
          ExcInvalidInput(text("It is cut short ", where, ", at ",
                               in.place(in.contents.size() - (in.is_binary ? 0 : 1)), ".")));
      }

      void
      read_section(const std::string &name)
      {
        const std::string end_mark = (format.version < 2. ? "$END" : "$End") + name;
        section_end = in.contents.find(end_mark, in.position);
        const bool is_nodes =
          name == "Nodes" || name == "ParametricNodes" || name == "NOD" || name == "NOE";
        const bool is_elements = name == "Elements" || name == "ELM";
        if (section_end == std::string::npos && (is_nodes || is_elements || !has_elements))
          cut_short("in the section " +
                    (is_nodes || is_elements ? "$" + name : excerpt("$" + name)));
        in.rest_of_line();
        if (is_nodes)
          format.version < 4. ? read_node_list(name == "ParametricNodes") : read_node_blocks();
        else if (is_elements)
          format.version < 4. ? read_element_list() : read_element_blocks();
        else if (name == "MeshFormat" && in.is_binary)
          read_byte_order();
        else if (name == "PhysicalNames")
          read_names();
        else if (format.version >= 4. && (name == "Entities" || name == "PartitionedEntities"))
          read_entities(name != "Entities");
        else if (name == "Periodic" && (format.version < 4. ? in.count() : tag()) > 0)
          raw.notes.emplace_back(periodic_note);
        has_elements = has_elements || is_elements;
        if (is_nodes || is_elements)
          in.require(in.word() == end_mark, "The section has more entries than it announces.");
        else
          in.position =
            section_end == std::string::npos ? in.contents.size() : section_end + end_mark.size();
      }

      double
      value(const BinaryNumber &type)
      {
        return in.is_binary ? type.decode_one(in.bytes(type.size), is_big_endian) : in.number();
      }

      /// An `int` of the file.
      long
      integer()
      {
        const double number = value({BinaryNumber::Kind::integer, 4});
        in.require(std::abs(number) < 4e9 && number == std::floor(number),
                   "A whole number must stand here.");
        return static_cast<long>(number);
      }

      /// A `size_t` of the file.
      double
      size()
      {
        return value({BinaryNumber::Kind::natural, format.index_size});
      }

      std::size_t
      count()
      {
        return in.as_count(size());
      }

      /// The number of a node or of an element.
      std::size_t
      tag()
      {
        const double number =
          format.version > 4. ? size() : value({BinaryNumber::Kind::integer, 4});
        in.require(number >= 0. && number < 1e15 && number == std::floor(number),
                   "This is no number of a node or an element.");
        return static_cast<std::size_t>(number);
      }

      std::vector<long>
      integers(const std::size_t n)
      {
        std::vector<long> values;
        while (values.size() < n)
          values.push_back(integer());
        return values;
      }

      void
      skip_reals(const long n)
      {
        for (long i = 0; i < n; ++i)
          value({BinaryNumber::Kind::real, 8});
      }

      void
      read_byte_order()
      {
        in.rest_of_line();
        is_big_endian = in.bytes(4)[0] == '\0';
      }

      void
      read_names()
      {
        for (std::size_t n = in.count(); n > 0; --n)
          {
            // Format 2.0 gives no dimension.
            std::pair<unsigned int, unsigned int> key(invalid,
                                                      to_index(std::abs(in.number()), "A group"));
            if (const std::optional<double> group = parse_real(Scanner(in).word());
                group && !in.is_at_line_end())
              key = {key.second, to_index(std::abs(in.number()), "A group")};
            const std::string name = decoded(in.rest_of_line());
            const bool is_quoted = name.size() > 1 && name.front() == '"' && name.back() == '"';
            raw.names.emplace(key, is_quoted ? name.substr(1, name.size() - 2) : name);
          }
      }

      void
      read_entities(const bool is_partitioned)
      {
        if (is_partitioned)
          {
            n_partitions = static_cast<long>(count());
            for (std::size_t n = count(); n > 0; --n)
              ghost_entities.insert(integers(2)[0]);
          }
        const std::array<std::size_t, 4> counts = {{count(), count(), count(), count()}};
        for (unsigned int dimension = 0; dimension < 4; ++dimension)
          for (std::size_t n = counts[dimension]; n > 0; --n)
            {
              geometry_dimension = std::max(geometry_dimension, dimension);
              Entity &entity = entities[{dimension, integer()}];
              // An interface of partitions inherits the groups of the cells around it.
              const bool is_interface = is_partitioned && integers(2)[0] != dimension;
              if (is_partitioned)
                entity.partitions = integers(count());
              skip_reals(dimension == 0 && format.version > 4. ? 3 : 6);
              for (const long group : integers(count()))
                if (!is_interface)
                  entity.groups.push_back(std::abs(group));
              if (dimension > 0)
                integers(count());
            }
      }

      /// The length of a list of formats 1 and 2, which is text even in a binary file.
      std::size_t
      list_length()
      {
        const double announced = in.number();
        if (!in.is_binary)
          {
            Scanner lines(in.contents.substr(0, section_end), false);
            std::size_t n_lines = 0;
            for (lines.position = std::min(in.position, section_end); !lines.word().empty();
                 lines.rest_of_line())
              ++n_lines;
            if (announced != n_lines)
              in.fail(text("The section announces ", announced, " entries, but ", n_lines,
                           " lines follow."));
          }
        const std::size_t length = in.as_count(announced);
        in.rest_of_line();
        return length;
      }

      void
      read_node(const std::size_t number)
      {
        Coordinates point;
        for (unsigned int d = 0; d < 3; ++d)
          point[d] = value({BinaryNumber::Kind::real, 8});
        if (const auto [known, is_new] = raw.nodes.emplace(number, point);
            !is_new && known->second != point)
          in.fail(text("Node ", number, " comes twice, in different places."));
      }

      void
      read_node_list(const bool is_parametric)
      {
        for (std::size_t n = list_length(); n > 0; --n)
          {
            read_node(tag());
            if (is_parametric)
              skip_reals(integers(2)[0] % 3);
            in.require(in.is_binary || in.is_at_line_end(),
                       "A node needs a number and three coordinates.");
          }
      }

      /// The number of blocks in a section of format 4.
      std::size_t
      block_count()
      {
        const std::size_t n_blocks = count();
        for (unsigned int i = 0; i < (format.version > 4. ? 3 : 1); ++i)
          size();
        return n_blocks;
      }

      /// The dimension and the tag of the entity of a block.
      std::pair<long, long>
      block_entity()
      {
        const std::vector<long> pair = integers(2);
        return format.version > 4. ? std::pair(pair[0], pair[1]) : std::pair(pair[1], pair[0]);
      }

      void
      read_node_blocks()
      {
        for (std::size_t n_blocks = block_count(); n_blocks > 0; --n_blocks)
          {
            const long dimension = block_entity().first;
            const long n_parameters = integer() != 0 ? dimension : 0;
            std::vector<std::size_t> numbers(count());
            if (format.version > 4.)
              std::generate(numbers.begin(), numbers.end(), [this] { return tag(); });
            for (const std::size_t number : numbers)
              {
                read_node(format.version > 4. ? number : tag());
                skip_reals(n_parameters);
              }
          }
      }

      std::vector<std::size_t>
      element_nodes(const std::size_t n_nodes)
      {
        std::vector<std::size_t> nodes(n_nodes);
        std::generate(nodes.begin(), nodes.end(), [this] { return tag(); });
        in.require(in.is_binary || in.is_at_line_end(),
                   "This element has not as many nodes as its type.");
        return nodes;
      }

      /// The tags are the group, the entity, and a counted list of partitions, negative for ghosts.
      void
      read_listed_element(const std::size_t number, const long type, const std::vector<long> &tags)
      {
        const auto [shape, n_nodes] = msh_element_type(type);
        const std::vector<std::size_t> nodes = element_nodes(n_nodes);
        if (format.version > 2.1 && tags.size() > 3 && tags[2] > 0)
          {
            const std::size_t end = std::min<std::size_t>(tags.size(), 3 + tags[2]);
            for (std::size_t t = 3; t < end; ++t)
              n_partitions = std::max(n_partitions, std::abs(tags[t]));
            if (tags[3] < 0)
              return;
            owners[shape.get_dimension()].insert(tags[3]);
          }
        raw.add(shape, number, nodes, tags.empty() ? 0 : std::abs(tags[0]), msh_node_order(type));
      }

      void
      read_element_list()
      {
        for (std::size_t n_left = list_length(); n_left > 0;)
          if (in.is_binary)
            {
              const long type = integer();
              const std::size_t n = in.as_count(integer());
              const std::size_t n_tags = in.as_count(integer());
              in.require(n <= n_left, "The section has more entries than it announces.");
              for (std::size_t e = 0; e < n; ++e, --n_left)
                {
                  const std::size_t number = tag();
                  read_listed_element(number, type, integers(n_tags));
                }
            }
          else
            {
              const std::size_t number = tag();
              const long type = integer();
              // Format 1 has the group, the entity and the number of nodes.
              read_listed_element(number, type, integers(format.version < 2. ? 3 : in.count()));
              --n_left;
            }
      }

      void
      read_element_blocks()
      {
        for (std::size_t n_blocks = block_count(); n_blocks > 0; --n_blocks)
          {
            const std::pair<long, long> key = block_entity();
            const long type = integer();
            const auto [shape, n_nodes] = msh_element_type(type);
            const auto found = entities.find(key);
            const bool is_ghost = found == entities.end() && ghost_entities.count(key.second) > 0;
            Entity entity = found != entities.end() ? found->second : Entity();
            entity.groups.resize(is_ghost ? 0 : std::max<std::size_t>(entity.groups.size(), 1));
            owners[shape.get_dimension()].insert(entity.partitions.begin(),
                                                 entity.partitions.end());
            for (std::size_t n = count(); n > 0; --n)
              {
                const std::size_t number = tag();
                const std::vector<std::size_t> nodes = element_nodes(n_nodes);
                for (const unsigned int group : entity.groups)
                  raw.add(shape, number, nodes, group, msh_node_order(type));
              }
          }
      }

      void
      note_partitions()
      {
        // Format 2 does not say how many partitions there are.
        const long n_present = static_cast<long>(owners[raw.dimension()].size());
        if (n_present > 0 && (n_present < n_partitions || (n_present == 1 && format.version < 4.)))
          raw.notes.emplace_back(
            "It holds only a piece of a partitioned mesh. Ghost cells are left "
            "out, and the cut is taken as boundary.");
      }

      Scanner in;
      const MshFormat format;
      bool is_big_endian = false;
      std::size_t section_end = 0;
      bool has_elements = false;
      RawMesh raw;

      /// By dimension and tag.
      std::map<std::pair<long, long>, Entity> entities;
      unsigned int geometry_dimension = 0;

      std::set<long> ghost_entities;
      long n_partitions = 0;
      /// The partitions that own elements of each dimension.
      std::array<std::set<long>, 4> owners;
    };
  } // namespace

  RawMesh
  parse_msh(const std::string &bytes)
  {
    MshFormat format;
    if (bytes.rfind("$NO", 0) != 0)
      {
        Scanner header(bytes, false);
        header.position = bytes.find("$MeshFormat");
        AssertThrow(header.position != std::string::npos,
                    ExcInvalidInput("It has no section $MeshFormat."));
        header.word();
        format.version = header.number();
        if (!(format.version >= 2. && format.version < 4.15))
          header.fail(text("Version ", format.version,
                           " of Gmsh's format is not supported. Save it with '-format msh41'."));
        format.is_binary = header.number() != 0.;
        const double size = header.number();
        header.require(!format.is_binary || size == 8. || (size == 4. && format.version > 4.),
                       "The size of the binary numbers must be 8, or 4 in format 4.1.");
        format.index_size = size == 4. ? 4 : 8;
      }
    const std::string contents = format.is_binary ? bytes : decoded(bytes);
    if (format.version >= 3. && format.version < 4.)
      return open_with_gmsh(contents.substr(contents.find("$MeshFormat")));
    return MshReader(contents, format).read();
  }
} // namespace quasi::internal
