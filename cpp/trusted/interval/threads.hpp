// Loops whose turns are shared among threads (docs/method/arithmetic.md, "Threads").
#pragma once

#include <functional>

namespace kscap {

// Multiply-adds in the kernel that take about as long as waking a thread.
constexpr double kWorthSharing = 2e6;

void share_loop(int count, const std::function<void(int)>& body);

// Calls body(0), …, body(count - 1), possibly at once, so no turn may write what another reads or
// writes, and none may call Python. `work` estimates the whole loop's time, in multiply-adds of the
// kernel. Every turn has the caller's rounding. The caller gets the floating-point flags of all
// turns and the exception of the first that throws, whatever the number of threads.
template <class Body>
void parallel_for(int count, double work, const Body& body) {
  if (count > 1 && work >= kWorthSharing) {
    share_loop(count, std::cref(body));
    return;
  }
  for (int index = 0; index < count; ++index) body(index);
}

// Lets this thread's loops use `threads` threads, and returns the previous limit. 0 stands for all
// usable cores, and is the limit of a new thread.
int limit_threads(int threads);

// Tells that this thread starts or stops running one of several tasks. A loop leaves one thread of
// its limit to each task of another thread.
void count_as_task(bool running);

}  // namespace kscap
