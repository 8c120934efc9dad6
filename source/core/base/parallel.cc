#include <quasi/internal/parallel.h>

#include <quasi/config.h>
#include <quasi/threads.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/parallel.h>
#include <deal.II/base/thread_management.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>

namespace quasi
{
  namespace
  {
    thread_local bool is_single_threaded = false;
  }

  SingleThreaded::SingleThreaded(const bool is_active)
    : was_active(is_single_threaded)
  {
    is_single_threaded = was_active || is_active;
  }

  SingleThreaded::~SingleThreaded()
  {
    is_single_threaded = was_active;
  }
} // namespace quasi

namespace quasi::internal
{
  void
  run_as_tasks(const std::size_t size, const std::function<void(std::size_t)> &work)
  {
    std::atomic<std::size_t> next = 0;
    std::mutex mutex;
    std::size_t first_failure = size;
    std::exception_ptr exception;
    const auto take_items = [&] {
      for (std::size_t i = next++; i < size; i = next++)
        try
          {
            work(i);
          }
        catch (...)
          {
            const std::lock_guard<std::mutex> lock(mutex);
            next = size;
            if (i < first_failure)
              {
                first_failure = i;
                exception = std::current_exception();
              }
          }
    };
    dealii::Threads::TaskGroup<> tasks;
    for (std::size_t t = 1; t < std::min<std::size_t>(size, dealii::MultithreadInfo::n_threads());
         ++t)
      tasks += dealii::Threads::new_task(take_items);
    take_items();
    tasks.join_all();
    if (exception)
      std::rethrow_exception(exception);
  }

  std::size_t
  chunk_per_thread(const std::size_t size)
  {
    const std::size_t n_threads = is_single_threaded ? 1 : dealii::MultithreadInfo::n_threads();
    return std::max<std::size_t>(4096, size / n_threads + 1);
  }

  void
  parallel_for(const std::size_t size,
               const std::size_t chunk,
               const std::function<void(std::size_t, std::size_t)> &work)
  {
    const std::size_t n_chunks = (size + chunk - 1) / chunk;
    const auto run_chunks = [&](const std::size_t first, const std::size_t last) {
      for (std::size_t i = first; i < last; ++i)
        work(i * chunk, std::min(size, (i + 1) * chunk));
    };
    if (n_chunks <= 1 || is_single_threaded || dealii::MultithreadInfo::n_threads() == 1)
      run_chunks(0, n_chunks);
    else
#ifdef QUASI_WITH_TBB
      dealii::parallel::apply_to_subranges(std::size_t(0), n_chunks, run_chunks, 1);
#else
      // Without TBB, apply_to_subranges() is serial up to deal.II 9.7.
      run_as_tasks(n_chunks, [&](const std::size_t i) { run_chunks(i, i + 1); });
#endif
  }
} // namespace quasi::internal
