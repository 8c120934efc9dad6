#pragma once

namespace quasi
{
  /**
   * Says that your functions are not thread-safe. While this object exists, every call of the
   * library from the thread that made the object runs on that thread alone. Results do not change.
   *
   * @code
   * unsigned int n_calls = 0;
   * const quasi::SingleThreaded single_threaded;
   * op.interpolate([&](const Point<2> &p) { ++n_calls; return p[0]; }, vector);
   * @endcode
   *
   * The library recognises a dealii::Functions::FEFieldFunction, which is not thread-safe, by
   * itself. A lambda or function of yours that calls one needs this object.
   */
  class SingleThreaded
  {
  public:
    /// With false, the object has no effect.
    explicit SingleThreaded(bool is_active = true);

    SingleThreaded(const SingleThreaded &) = delete;

    SingleThreaded &
    operator=(const SingleThreaded &) = delete;

    ~SingleThreaded();

  private:
    bool was_active;
  };
} // namespace quasi
