#include "interval/storage.hpp"

#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <boost/iterator/iterator_facade.hpp>
#include <mutex>
#include <new>
#include <utility>

namespace kscap {
namespace {

constexpr std::size_t kRoom = (std::size_t{16} << 20U) / kLine;

// Stands in before a thread's first block and after its end. It has no room, so it never changes.
Store no_store;

void release(void* block) { ::operator delete(block, std::align_val_t{kLine}); }

void empty(Store& store) {
  for (Store::Block*& shelf : store.shelves) {
    while (shelf != nullptr) release(std::exchange(shelf, shelf->next));
  }
  store.room = kRoom;
}

struct Keeper {
  Keeper() { own_store = new Store{kRoom, {}}; }
  ~Keeper() {
    empty(*own_store);
    delete std::exchange(own_store, &no_store);
  }
};

// Large blocks are mapped one by one, so that the system gets them back whatever lies beside them.
// Fresh pages are slow, so all threads share a reserve of those that were returned last.
class Mappings {
 public:
  std::mutex mutex;

  void* take(std::size_t bytes) {
    const std::size_t size = rounded(bytes);
    const std::lock_guard lock(mutex);
    for (int i = count_ - 1; i >= 0; --i) {
      if (reserve_[i].size != size) continue;
      live_ += size;
      return remove(i).start;
    }
    for (int i = 0; i < count_; ++i) {  // a somewhat larger one is cut down
      if (reserve_[i].size < size || reserve_[i].size > size + size / 2) continue;
      const Mapping larger = remove(i);
      munmap(static_cast<char*>(larger.start) + size, larger.size - size);
      live_ += size;
      return larger.start;
    }
    void* start = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
    madvise(start, size, MADV_HUGEPAGE);
#endif
    live_ += size;
    return start;
  }

  void give_back(void* start, std::size_t bytes) noexcept {
    const std::size_t size = rounded(bytes);
    const std::lock_guard lock(mutex);
    live_ -= size;
    kept_ += size;
    reserve_[count_++] = {start, size, ++returns_};
    while (count_ == kPlaces || kept_ > kReserve + live_ / 4 ||
           (count_ > 0 && returns_ - reserve_[0].date > kStale)) {
      const Mapping oldest = remove(0);
      munmap(oldest.start, oldest.size);
    }
  }

 private:
  struct Mapping {
    void* start;
    std::size_t size;
    std::size_t date;  // in returns
  };
  static constexpr std::size_t kStale = 512;
  static constexpr int kPlaces = 256;
  static constexpr std::size_t kReserve = std::size_t{32} << 20U;

  // Eight sizes to each doubling, so that blocks of nearly the same size replace each other.
  static std::size_t rounded(std::size_t bytes) {
    const std::size_t step =
        std::max(std::size_t{1} << static_cast<unsigned>(60 - __builtin_clzll(bytes)),
                 static_cast<std::size_t>(getpagesize()));
    return (bytes + step - 1) / step * step;
  }

  Mapping remove(int index) {
    const Mapping found = reserve_[index];
    std::copy(reserve_.begin() + index + 1, reserve_.begin() + count_--, reserve_.begin() + index);
    kept_ -= found.size;
    return found;
  }

  std::array<Mapping, kPlaces> reserve_{};
  int count_ = 0;
  std::size_t live_ = 0;
  std::size_t kept_ = 0;
  std::size_t returns_ = 0;
};

// It is never destroyed, and no other thread holds its lock during a fork.
// NOLINTNEXTLINE(bugprone-throwing-static-initialization): only if loading runs out of memory
Mappings& mappings = *[] {
  const auto unlock = [] { mappings.mutex.unlock(); };
  auto* made = new Mappings;
  pthread_atfork([] { mappings.mutex.lock(); }, unlock, unlock);
  return made;
}();

// Runs over unset entries.
struct Counter : boost::iterator_facade<Counter, Unset, std::random_access_iterator_tag, Unset> {
  explicit Counter(std::ptrdiff_t start) : index(start) {}
  [[nodiscard]] static Unset dereference() { return {}; }
  [[nodiscard]] bool equal(const Counter& other) const { return index == other.index; }
  [[nodiscard]] std::ptrdiff_t distance_to(const Counter& other) const {
    return other.index - index;
  }
  void increment() { ++index; }
  void decrement() { --index; }
  void advance(std::ptrdiff_t steps) { index += steps; }
  std::ptrdiff_t index;
};

}  // namespace

__thread Store* own_store KSCAP_NEAR = &no_store;

void* new_block(std::size_t lines) {
  if (lines >= kShelves) return mappings.take(lines * kLine);
  thread_local const Keeper keeper;
  // A frame loses columns as a run goes on, so somewhat larger blocks often lie idle.
  for (std::size_t more = lines + 1; more < std::min(lines + lines / 2, kShelves); ++more) {
    if (own_store->shelves[more] != nullptr) return take_block(more);
  }
  return ::operator new(lines * kLine, std::align_val_t{kLine});
}

void release_block(void* block, std::size_t lines) noexcept {
  if (lines >= kShelves) {
    mappings.give_back(block, lines * kLine);
    return;
  }
  release(block);
  if (own_store != &no_store) empty(*own_store);  // it is full, perhaps of sizes that are past
}

Vector unset_vector(std::size_t size) {
  return Vector(Counter{0}, Counter{static_cast<std::ptrdiff_t>(size)});
}

}  // namespace kscap
