#pragma once

#include <mutex>
#include <optional>

namespace quasi::internal
{
  /// A value that is computed when the first of possibly several threads asks for it.
  template <typename Value>
  class Lazy
  {
  public:
    /// `make()` returns the value. It must start no tasks.
    template <typename Make>
    const Value &
    get(const Make &make) const
    {
      std::call_once(is_made, [&] { value.emplace(make()); });
      return *value;
    }

  private:
    mutable std::once_flag is_made;
    mutable std::optional<Value> value;
  };
} // namespace quasi::internal
