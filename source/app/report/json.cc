#include "app/report/json.h"

#include "base/common.h"

#include <array>
#include <charconv>

namespace quasi::app
{
  namespace
  {
    std::vector<std::string>
    member_texts(const JsonMembers &members)
    {
      std::vector<std::string> texts;
      for (const auto &[name, value] : members)
        texts.push_back(json_string(name) + ": " + value);
      return texts;
    }

    std::string
    indented_lines(const std::vector<std::string> &items)
    {
      std::string result;
      for (const char c : "\n" + internal::join(items, ",\n"))
        result += c == '\n' ? "\n  " : std::string(1, c);
      return items.empty() ? "" : result + "\n";
    }
  } // namespace

  std::string
  json_string(const std::string &text)
  {
    std::string result = "\"";
    for (const char c : text)
      if (const auto code = static_cast<unsigned char>(c); code < 0x20)
        result += {'\\', 'u', '0', '0', "01"[code / 16], "0123456789abcdef"[code % 16]};
      else
        result.append(c == '"' || c == '\\' ? "\\" : "").push_back(c);
    return result + "\"";
  }

  std::string
  exact_number(const double number)
  {
    std::array<char, 32> buffer = {};
    return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), number).ptr};
  }

  std::string
  json_line(const JsonMembers &members)
  {
    return "{" + internal::join(member_texts(members)) + "}";
  }

  std::string
  json_block(const JsonMembers &members)
  {
    return "{" + indented_lines(member_texts(members)) + "}";
  }

  std::string
  json_array(const std::vector<std::string> &items)
  {
    return "[" + indented_lines(items) + "]";
  }
} // namespace quasi::app
