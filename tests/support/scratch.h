#pragma once

#include <filesystem>
#include <fstream>
#include <string>

namespace quasi::tests
{
  inline std::string
  contents_of(const std::string &path)
  {
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  /// A folder that is removed with this object.
  class Scratch
  {
  public:
    Scratch()
      : folder(std::filesystem::temp_directory_path() / "quasi-test-XXXXXX")
    {
      if (mkdtemp(folder.data()) == nullptr)
        throw std::runtime_error("Cannot create " + folder);
    }

    Scratch(const Scratch &) = delete;
    Scratch &
    operator=(const Scratch &) = delete;

    ~Scratch()
    {
      std::error_code ignored;
      std::filesystem::remove_all(folder, ignored);
    }

    std::string
    path(const std::string &name) const
    {
      return folder + "/" + name;
    }

    /// Returns the path.
    std::string
    write(const std::string &name, const std::string &contents) const
    {
      std::ofstream(path(name), std::ios::binary) << contents;
      return path(name);
    }

  private:
    std::string folder;
  };
} // namespace quasi::tests
