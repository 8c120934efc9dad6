#include "mesh/files/vtk_grid.h"

#include "base/encoding.h"
#include "base/spelling.h"

namespace quasi::internal
{
  namespace
  {
    class LegacyVtkReader
    {
    public:
      explicit LegacyVtkReader(const std::string &bytes)
        : contents(bytes)
      {
        for (unsigned int header = 0; header < 2; ++header)
          skip_line();
        const std::string kind = keyword();
        require(kind == "ascii" || kind == "binary", "Write ASCII or BINARY here.");
        is_binary = kind == "binary";
        require(keyword() == "dataset" && keyword() == "unstructured_grid",
                "Only a DATASET UNSTRUCTURED_GRID is supported.");
      }

      RawMesh
      read()
      {
        for (std::string word = keyword(); !word.empty(); word = keyword())
          if (word == "points")
            {
              const std::size_t n = count();
              grid.points = array(3 * n, keyword());
            }
          else if (word == "cells")
            read_cells();
          else if (word == "cell_types")
            grid.types = array(count(), "int");
          else if (word == "cell_data" || word == "point_data")
            {
              is_on_cells = word == "cell_data";
              n_tuples = count();
            }
          else if (word == "field")
            read_field();
          else if (word == "metadata")
            skip_metadata();
          else
            read_attribute(word);
        require(!grid.types.empty(), "It is cut short before its CELL_TYPES.");
        RawMesh raw;
        grid.add_to(raw);
        return raw;
      }

    private:
      [[noreturn]] void
      fail(const std::string &problem) const
      {
        throw_error(ExcInvalidInput(
          text(is_binary ?
                 text("Byte ", position) :
                 text("Line ", std::count(contents.begin(), contents.begin() + position, '\n') + 1),
               ": ", problem)));
      }

      void
      require(const bool condition, const std::string &problem) const
      {
        if (!condition)
          fail(problem);
      }

      /// Returns the rest of the line.
      std::string
      skip_line()
      {
        const std::size_t begin = position;
        position = std::min(contents.find('\n', position), contents.size() - 1) + 1;
        return trim(contents.substr(begin, position - begin));
      }

      std::string_view
      token()
      {
        const std::size_t begin =
          std::min(contents.find_first_not_of(" \t\r\n", position), contents.size());
        position = std::min(contents.find_first_of(" \t\r\n", begin), contents.size());
        return std::string_view(contents).substr(begin, position - begin);
      }

      std::string
      keyword()
      {
        return lower_case(std::string(token()));
      }

      bool
      accept(const std::string &word)
      {
        const std::size_t before = position;
        const bool is_there = keyword() == word;
        position = is_there ? position : before;
        return is_there;
      }

      double
      number()
      {
        const std::string_view word = token();
        const std::optional<double> value = parse_real(word);
        if (!value)
          fail(word.empty() ?
                 "The file is cut short." :
                 "'" + decoded(std::string(word.substr(0, 40))) + "' is not a number.");
        return *value;
      }

      std::size_t
      count()
      {
        const double value = number();
        require(value >= 0. && value == std::floor(value), text(value, " is not a count."));
        require(value <= contents.size(), text("The file is too short for ", value, " entries."));
        return static_cast<std::size_t>(value);
      }

      VtkArray
      array(const std::size_t size, const std::string &type_name)
      {
        const std::optional<VtkNumber> type = VtkNumber::named(type_name);
        require(type.has_value(),
                "Arrays of type '" + decoded(type_name.substr(0, 40)) + "' are not supported.");
        VtkArray values;
        if (is_binary)
          {
            skip_line();
            require(size <= (contents.size() - position) / type->size,
                    "The file is cut short in the array that starts here.");
            values = type->decode(std::string_view(contents).substr(position, size * type->size),
                                  /*is_big_endian=*/true);
            position += size * type->size;
          }
        while (values.size() < size)
          values.push_back(number());
        return values;
      }

      void
      read_cells()
      {
        const std::size_t n_cells = count();
        const std::size_t n_entries = count();
        grid.ends.clear();
        grid.connectivity.clear();
        // From version 5 on there are two arrays. Before, each cell starts with its size.
        if (accept("offsets"))
          {
            const VtkArray offsets = array(n_cells, keyword());
            grid.ends.assign(offsets.begin() + (offsets.empty() ? 0 : 1), offsets.end());
            require(accept("connectivity"), "CONNECTIVITY must follow the OFFSETS.");
            grid.connectivity = array(n_entries, keyword());
            return;
          }
        const VtkArray entries = array(n_entries, "int");
        for (auto next = entries.begin(); grid.ends.size() < n_cells;)
          {
            if (next == entries.end() || !(*next >= 0. && *next < entries.end() - next))
              fail(text("Element ", grid.ends.size(), " reaches beyond the CELLS that end here."));
            const auto end = next + 1 + static_cast<std::ptrdiff_t>(*next);
            grid.connectivity.insert(grid.connectivity.end(), next + 1, end);
            grid.ends.push_back(static_cast<double>(grid.connectivity.size()));
            next = end;
          }
      }

      void
      keep(const std::string &name, VtkArray values)
      {
        if (is_on_cells)
          grid.cell_data[name] = std::move(values);
      }

      void
      read_field()
      {
        token();
        for (std::size_t n = count(); n > 0; --n)
          {
            if (accept("metadata"))
              skip_metadata();
            const std::string name(token());
            const std::size_t n_components = count();
            const std::size_t size = n_components * count();
            keep(name, array(size, keyword()));
          }
      }

      void
      skip_metadata()
      {
        skip_line();
        while (!skip_line().empty())
          continue;
      }

      void
      read_attribute(const std::string &word)
      {
        static const std::map<std::string, std::size_t> sizes = {
          {"scalars", 1},  {"vectors", 3},    {"normals", 3},     {"tensors", 9},
          {"tensors6", 6}, {"global_ids", 1}, {"pedigree_ids", 1}};
        require(sizes.count(word) > 0,
                "'" + decoded(word.substr(0, 40)) + "' is no keyword that is supported.");
        const std::string name(token());
        const std::string type = keyword();
        std::size_t n_components = sizes.at(word);
        if (word == "scalars")
          {
            if (!accept("lookup_table"))
              {
                n_components = count();
                require(accept("lookup_table"), "LOOKUP_TABLE must follow SCALARS.");
              }
            token();
          }
        keep(name, array(n_tuples * n_components, type));
      }

      const std::string &contents;
      std::size_t position = 0;
      bool is_binary = false;
      /// Of the attributes that come next.
      bool is_on_cells = false;
      std::size_t n_tuples = 0;
      VtkGrid grid;
    };
  } // namespace

  RawMesh
  parse_legacy_vtk(const std::string &bytes)
  {
    const bool is_binary = lower_case(bytes.substr(0, 400)).find("\nbinary") != std::string::npos;
    return LegacyVtkReader(is_binary ? bytes : decoded(bytes)).read();
  }
} // namespace quasi::internal
