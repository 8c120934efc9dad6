#include <quasi/mesh/files.h>
#include <quasi/program/domain.h>

namespace quasi::app
{
  namespace
  {
    class FileDomain final : public program::Domain
    {
    public:
      using Domain::Domain;

      meshes::MeshFile
      read(const std::string &path, const meshes::Curves curves) const override
      {
        return meshes::read_mesh(path, curves);
      }
    };
  } // namespace

  void
  register_file()
  {
    program::DomainInfo info{"file", "the mesh in File"};
    info.reads_file = true;
    program::register_domain<FileDomain>(info);
  }
} // namespace quasi::app
