#include "mesh/files/vtk_grid.h"

#include "base/encoding.h"

#include <boost/property_tree/xml_parser.hpp>

#include <zlib.h>

namespace quasi::internal
{
  namespace
  {
    using Xml = boost::property_tree::ptree;

    std::string
    attribute(const Xml &node, const std::string &name, const std::string &fallback = "")
    {
      return decoded(node.get("<xmlattr>." + name, fallback));
    }

    class VtuReader
    {
    public:
      explicit VtuReader(const std::string &bytes)
      {
        // Appended data need not be text, so the XML parser must not see them.
        const std::size_t tag = bytes.find("<AppendedData");
        std::string head = bytes.substr(0, tag);
        if (tag != std::string::npos)
          {
            const std::size_t start = bytes.find('_', tag);
            AssertThrow(start != std::string::npos,
                        ExcInvalidInput("It is cut short before its appended data."));
            is_raw = bytes.substr(tag, start - tag).find("raw") != std::string::npos;
            appended = std::string_view(bytes).substr(start + 1);
            head += "</VTKFile>";
          }
        parse_xml(head);
        is_big_endian = attribute(file(), "byte_order") == "BigEndian";
        count_type.size = attribute(file(), "header_type") == "UInt64" ? 8 : 4;
        compressor = attribute(file(), "compressor");
      }

      RawMesh
      read() const
      {
        const auto grid = file().get_child_optional("UnstructuredGrid");
        AssertThrow(grid, ExcInvalidInput("Only an UnstructuredGrid is supported, and this is '" +
                                          attribute(file(), "type") + "'."));
        RawMesh raw;
        for (const auto &[tag, piece] : *grid)
          if (tag == "Piece" && attribute(piece, "NumberOfCells") != "0")
            read_piece(piece).add_to(raw);
        return raw;
      }

    private:
      const Xml &
      file() const
      {
        return tree.get_child("VTKFile");
      }

      void
      parse_xml(const std::string &head)
      {
        // The parser recurses, and the number of tags bounds its depth.
        constexpr std::ptrdiff_t max_tags = 5000;
        AssertThrow(std::count(head.begin(), head.end(), '<') <= max_tags,
                    ExcInvalidInput(text("It has more than ", max_tags, " XML tags.")));
        try
          {
            std::istringstream stream(head);
            boost::property_tree::read_xml(stream, tree);
          }
        catch (const boost::property_tree::xml_parser_error &error)
          {
            throw_error(ExcInvalidInput(text(
              "Line ", error.line(), ": The XML is damaged or cut short: ", error.message(), ".")));
          }
        AssertThrow(tree.count("VTKFile") > 0, ExcInvalidInput("This XML is no VTKFile."));
      }

      VtkGrid
      read_piece(const Xml &piece) const
      {
        VtkGrid grid;
        const std::map<std::string, VtkArray *> lists = {
          {"connectivity", &grid.connectivity}, {"offsets", &grid.ends}, {"types", &grid.types}};
        for (const auto &[section, arrays] : piece)
          for (const auto &[tag, node] : arrays)
            if (const std::string name = attribute(node, "Name"); tag != "DataArray")
              continue;
            else if (section == "Points")
              {
                AssertThrow(attribute(node, "NumberOfComponents") == "3",
                            ExcInvalidInput("The points must have three components."));
                grid.points = array(node, "Points");
              }
            else if (section == "Cells" && lists.count(name) > 0)
              *lists.at(name) = array(node, name);
            else if (section == "CellData" && VtkNumber::named(attribute(node, "type")))
              grid.cell_data[name] = array(node, name);
        AssertThrow(parse_real(attribute(piece, "NumberOfCells")) == grid.types.size() &&
                      parse_real(attribute(piece, "NumberOfPoints")) == grid.points.size() / 3.,
                    ExcInvalidInput(text("A piece has ", grid.points.size() / 3., " points and ",
                                         grid.types.size(), " cells, unlike what it announces.")));
        return grid;
      }

      VtkArray
      array(const Xml &node, const std::string &name) const
      {
        const std::string format = attribute(node, "format", "ascii");
        const std::optional<VtkNumber> type = VtkNumber::named(attribute(node, "type"));
        AssertThrow(type, ExcInvalidInput("The array '" + name + "' has an unknown type."));
        if (format == "ascii")
          {
            VtkArray values;
            std::istringstream stream(node.data());
            for (std::string word; stream >> word;)
              {
                const std::optional<double> value = parse_real(word);
                AssertThrow(value, ExcInvalidInput(text("Entry ", values.size(), " of the array '",
                                                        name, "' is not a number.")));
                values.push_back(*value);
              }
            return values;
          }
        if (format == "binary")
          return type->decode(unpacked(from_base64(node.data()), name), is_big_endian);
        const std::size_t offset =
          to_index(parse_real(attribute(node, "offset")).value_or(-1.), "The offset of " + name);
        const std::string_view rest = appended.substr(std::min(offset, appended.size()));
        return type->decode(is_raw ? unpacked(rest, name) : unpacked(from_base64(rest), name),
                            is_big_endian);
      }

      /// The bytes of the array with whose header @p stored starts.
      std::string
      unpacked(std::string_view stored, const std::string &name) const
      {
        const auto take = [&](const std::size_t size) {
          AssertThrow(size <= stored.size(),
                      ExcInvalidInput("It is cut short in the array '" + name + "'."));
          return std::exchange(stored, stored.substr(size)).substr(0, size);
        };
        const auto count = [&] {
          return to_index(count_type.decode(take(count_type.size), is_big_endian)[0],
                          "The size of " + name);
        };
        if (compressor.empty())
          return std::string(take(count()));
        AssertThrow(compressor == "vtkZLibDataCompressor",
                    ExcInvalidInput(compressor + " is not supported. Save it with ZLib or none."));

        const std::size_t n_blocks = count();
        const std::size_t full_size = count();
        const std::size_t last_size = count();
        std::vector<std::size_t> stored_sizes;
        while (stored_sizes.size() < n_blocks)
          stored_sizes.push_back(count());
        std::string bytes;
        for (std::size_t b = 0; b < n_blocks; ++b)
          {
            constexpr std::size_t greatest_ratio = 1032;
            const std::string_view block = take(stored_sizes[b]);
            const std::size_t wanted = b + 1 == n_blocks && last_size > 0 ? last_size : full_size;
            uLongf size = std::min(wanted, greatest_ratio * block.size());
            AssertThrow(bytes.size() + size <= meshes::max_file_size,
                        ExcInvalidInput("The array '" + name + "' is larger than 2 GB."));
            bytes.resize(bytes.size() + size);
            AssertThrow(uncompress(reinterpret_cast<Bytef *>(&bytes[bytes.size() - size]), &size,
                                   reinterpret_cast<const Bytef *>(block.data()),
                                   block.size()) == Z_OK &&
                          size == wanted,
                        ExcInvalidInput("The compressed array '" + name + "' is damaged."));
          }
        return bytes;
      }

      Xml tree;
      std::string_view appended;
      bool is_raw = false;
      bool is_big_endian = false;
      VtkNumber count_type = {VtkNumber::Kind::natural, 4};
      std::string compressor;
    };
  } // namespace

  RawMesh
  parse_vtu(const std::string &bytes)
  {
    return VtuReader(bytes).read();
  }
} // namespace quasi::internal
