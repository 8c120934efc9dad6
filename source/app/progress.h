#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <ostream>
#include <thread>

namespace quasi::app
{
  /// Shows what a run is doing: on a terminal as one line with a clock, and in a log line by line.
  class Progress
  {
  public:
    /// The @p width is that of the terminal, or 0 for a log.
    Progress(std::ostream &stream, unsigned int width);
    Progress(const Progress &) = delete;
    Progress &
    operator=(const Progress &) = delete;
    ~Progress();

    /// Of the terminal behind a stream, or 0.
    static unsigned int
    width_of(const std::ostream &stream);

    void
    expect(std::size_t n_tasks);

    /// Nothing else may write to the terminal until this task ends.
    void
    begin(const std::string &task);

    /// @p outcome is a word such as "done".
    void
    end(const std::string &outcome);

  private:
    using Clock = std::chrono::steady_clock;

    void
    redraw();

    std::ostream &stream;
    unsigned int width;
    std::size_t n_expected = 0;
    std::size_t n_begun = 0;
    /// Empty between tasks.
    std::string label;
    Clock::time_point start;

    std::mutex mutex;
    std::condition_variable wake;
    bool is_over = false;
    std::thread ticker;
  };
} // namespace quasi::app
