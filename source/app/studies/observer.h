#pragma once

#include "app/studies/row.h"
#include "base/communicator.h"

#include <functional>
#include <ostream>

namespace quasi::app
{
  /// Where a study sends what it finds. All ranks make the same calls.
  class Observer
  {
  public:
    explicit Observer(const internal::Communicator &communicator)
      : communicator(communicator)
    {
    }

    virtual ~Observer() = default;

    /// Something for the user to know, as a sentence.
    virtual void
    remark(const std::string &sentence) = 0;

    /// The summary of a MeshReport.
    virtual void
    describe_mesh(const Step &step, const std::string &report) = 0;

    /// All rows of one mesh.
    virtual void
    finish_mesh(const std::vector<Row> &rows) = 0;

    /// Follows the last mesh of each series.
    virtual void
    finish_series() = 0;

    /// Each rank writes a file of its own, or none if the name is empty.
    virtual void
    write_file(const std::string &name, const std::function<void(std::ostream &)> &produce) = 0;

    const internal::Communicator communicator;
  };
} // namespace quasi::app
