#include "app/parameters/text_file.h"

#include "app/parameters/key.h"

#include <iconv.h>

#include <filesystem>
#include <fstream>
#include <optional>
#include <string_view>

namespace quasi::app
{
  namespace
  {
    constexpr std::size_t max_file_size = 1U << 20U;

    std::optional<std::string>
    to_utf8(std::string bytes, const char *encoding)
    {
      std::string result(4 * bytes.size(), '\0');
      char *in = bytes.data();
      char *out = result.data();
      std::size_t in_left = bytes.size();
      std::size_t out_left = result.size();
      iconv_t converter = iconv_open("UTF-8", encoding);
      if (reinterpret_cast<std::intptr_t>(converter) == -1)
        return std::nullopt;
      iconv(converter, &in, &in_left, &out, &out_left);
      iconv_close(converter);
      result.resize(result.size() - out_left);
      return in_left == 0 ? std::optional(result) : std::nullopt;
    }

    /// From the byte-order mark or, without one, from the zero half of a first ASCII character.
    const char *
    encoding_of(const std::string &bytes)
    {
      using namespace std::string_view_literals;
      const auto starts_with = [&](const std::string_view mark) {
        return bytes.compare(0, mark.size(), mark) == 0;
      };
      if (starts_with("\xFF\xFE\0\0"sv) || starts_with("\0\0\xFE\xFF"sv))
        return "UTF-32";
      if (starts_with("\xFF\xFE") || starts_with("\xFE\xFF"))
        return "UTF-16";
      if (bytes.size() >= 2 && (bytes[0] == '\0' || bytes[1] == '\0'))
        return bytes[0] == '\0' ? "UTF-16BE" : "UTF-16LE";
      return to_utf8(bytes, "UTF-8") ? "UTF-8" : "WINDOWS-1252";
    }
  } // namespace

  std::string
  plain_characters(std::string text)
  {
    static const std::vector<std::pair<std::string_view, std::string_view>> replacements = {
      {"\r\n", "\n"},  {"\r", "\n"},    {"\t", " "},     {"\x1a", ""},     {"\ufeff", ""},
      {"\u200b", ""},  {"\u00a0", " "}, {"\u202f", " "}, {"\u2009", " "},  {"\u3000", " "},
      {"\u2212", "-"}, {"\u2018", "'"}, {"\u2019", "'"}, {"\u201c", "\""}, {"\u201d", "\""}};
    for (const auto &[from, to] : replacements)
      {
        std::string result;
        std::size_t done = 0;
        for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, done))
          {
            result.append(text, done, at - done).append(to);
            done = at + from.size();
          }
        text = result.append(text, done);
      }
    return text;
  }

  std::string
  read_text_file(const std::string &path)
  {
    std::ifstream file(path, std::ios::binary);
    if (!file || std::filesystem::is_directory(path))
      throw BadInput(text(path, ": Cannot open this file. Check its name."));
    std::string bytes(max_file_size + 1, '\0');
    bytes.resize(file.read(bytes.data(), static_cast<std::streamsize>(bytes.size())).gcount());
    if (bytes.size() > max_file_size)
      throw BadInput(text(path, ": This is larger than 1 MB, the limit for a parameter file."));
    const std::optional<std::string> decoded = to_utf8(bytes, encoding_of(bytes));
    if (!decoded || decoded->find('\0') != std::string::npos)
      throw BadInput(text(path, ": This is not a text file. Save it as UTF-8."));
    return plain_characters(*decoded);
  }
} // namespace quasi::app
