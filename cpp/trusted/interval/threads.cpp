#include "interval/threads.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <cfenv>
#include <chrono>
#include <condition_variable>
#include <csignal>
#include <exception>
#include <mutex>
#include <new>
#include <thread>
#include <utility>

#include "interval/errors.hpp"

namespace kscap {
namespace {

// Loops often follow each other closely, so a thread looks for this long before it sleeps.
constexpr std::chrono::microseconds kVigil{50};
// A helper without work ends after this long, which frees its storage.
constexpr std::chrono::milliseconds kPatience{250};

thread_local int thread_limit = 0;
thread_local bool is_task = false;
thread_local bool in_loop = false;

int usable_cores() {
#ifdef __linux__
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return static_cast<int>(std::thread::hardware_concurrency());
}

template <class Condition>
void watch_briefly(const Condition& met) {
  const auto end = std::chrono::steady_clock::now() + kVigil;
  while (!met() && std::chrono::steady_clock::now() < end) std::this_thread::yield();
}

class Loop {
 public:
  Loop(int count, const std::function<void(int)>& body) : count_(count), body_(body) {
    std::fegetenv(&environment_);
  }

  // All turns run even after a failure, so that the flags do not depend on timing.
  void take_turns() noexcept {
    const bool nested = std::exchange(in_loop, true);
    for (int index = next_++; index < count_; index = next_++) {
      try {
        body_(index);
      } catch (...) {
        const std::lock_guard lock(mutex_);
        if (!failure_ || index < failed_) {
          failed_ = index;
          failure_ = std::current_exception();
        }
      }
    }
    in_loop = nested;
  }

  // The body is called indirectly, so its arithmetic stays between the two accesses.
  void help() noexcept {
    if (std::fesetenv(&environment_) != 0) return;
    take_turns();
    flags_ |= std::fetestexcept(FE_ALL_EXCEPT);
  }

  // For the caller, once every helper has left.
  void conclude() const {
    const int missing = flags_ & ~std::fetestexcept(FE_ALL_EXCEPT);
    if (missing != 0 && std::feraiseexcept(missing) != 0) {
      throw Inconsistency("a thread's floating-point flags could not be handed over");
    }
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  int count_;
  const std::function<void(int)>& body_;
  std::fenv_t environment_{};
  std::atomic<int> next_{0};
  std::atomic<int> flags_{0};
  std::mutex mutex_;
  int failed_ = 0;
  std::exception_ptr failure_;
};

// The helpers of the process. They serve one loop at a time, which never waits for one to arrive.
class Crew {
 public:
  std::atomic<int> tasks{0};

  void run(Loop& loop, int helpers) {
    const bool posted = helpers > 0 && post(loop, helpers);
    loop.take_turns();
    if (posted) withdraw();
  }

 private:
  bool post(Loop& loop, int helpers) {
    {
      const std::lock_guard lock(mutex_);
      if (loop_ != nullptr) return false;
      while (size_ < helpers && hire()) ++size_;
      loop_ = &loop;
      places_ = helpers;
    }
    for (int i = 0; i < helpers; ++i) posted_.notify_one();
    return true;
  }

  void withdraw() {
    std::unique_lock lock(mutex_);
    places_ = 0;
    lock.unlock();
    const auto alone = [&] { return helping_ == 0; };
    watch_briefly(alone);
    lock.lock();
    left_.wait(lock, alone);
    loop_ = nullptr;
  }

  // A helper inherits a full signal mask, so Ctrl-C goes to a thread of the program.
  bool hire() {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool hired = true;
    try {
      std::thread([this] { serve(); }).detach();
    } catch (const std::exception&) {
      hired = false;
    }
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    return hired;
  }

  void serve() {
    const auto wanted = [&] { return places_ > 0; };
    std::unique_lock lock(mutex_);
    while (posted_.wait_for(lock, kPatience, wanted)) {
      --places_;
      ++helping_;
      Loop& loop = *loop_;
      lock.unlock();
      loop.help();
      lock.lock();
      places_ = 0;  // no turn is left
      if (--helping_ == 0) left_.notify_one();
      lock.unlock();
      watch_briefly(wanted);
      lock.lock();
    }
    --size_;
  }

  // The mutex guards every change. The atomics may be watched without it.
  std::mutex mutex_;
  std::condition_variable posted_, left_;
  Loop* loop_ = nullptr;
  int size_ = 0;
  std::atomic<int> places_{0};
  std::atomic<int> helping_{0};
};

// It is never destroyed, since helpers may outlive `main`. A forked child has none of the threads,
// and starts a crew of its own in the same place.
// NOLINTNEXTLINE(bugprone-throwing-static-initialization): only if loading runs out of memory
Crew* const crew = [] {
  pthread_atfork(nullptr, nullptr, [] { (new (crew) Crew)->tasks = is_task ? 1 : 0; });
  return new Crew;
}();

}  // namespace

void share_loop(int count, const std::function<void(int)>& body) {
  int threads = 1;
  if (!in_loop && thread_limit != 1) {
    const int others = crew->tasks - (is_task ? 1 : 0);
    threads = std::min(count, (thread_limit > 0 ? thread_limit : usable_cores()) - others);
  }
  Loop loop(count, body);
  crew->run(loop, threads - 1);
  loop.conclude();
}

int limit_threads(int threads) { return std::exchange(thread_limit, threads); }

void count_as_task(bool running) {
  if (std::exchange(is_task, running) != running) crew->tasks += running ? 1 : -1;
}

}  // namespace kscap
