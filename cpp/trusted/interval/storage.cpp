#include "interval/storage.hpp"

#include <pthread.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <mutex>
#include <new>

namespace kscap {
namespace {

constexpr std::size_t kLine = 64;
constexpr int kClasses = 12;  // blocks of 64·2^class bytes; larger ones are mapped
constexpr int kKept = 64;     // per class

struct Shelf {
  int size;
  std::array<void*, kKept> blocks;
};

// Plain data, so that it can still be read while its thread ends.
struct Store {
  bool closed;
  std::array<Shelf, kClasses> shelves;
};
thread_local Store store;

// In a loaded module the address costs a call, which the compiler would repeat at every use.
[[gnu::noinline]] Store& own_store() { return store; }

void release(void* block) { ::operator delete(block, std::align_val_t{kLine}); }

struct Closer {
  ~Closer() {
    store.closed = true;
    for (Shelf& shelf : store.shelves) {
      while (shelf.size > 0) release(shelf.blocks[--shelf.size]);
    }
  }
};

int class_of(std::size_t bytes) {
  return bytes <= kLine ? 0 : 64 - __builtin_clzll((bytes - 1) / kLine);
}

[[gnu::noinline]] void* new_block(std::size_t bytes) {
  thread_local const Closer closer;
  return ::operator new(bytes, std::align_val_t{kLine});
}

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
    reserve_[count_++] = {start, size};
    while (count_ == kPlaces || kept_ > kReserve + live_ / 4) {
      const Mapping oldest = remove(0);
      munmap(oldest.start, oldest.size);
    }
  }

 private:
  struct Mapping {
    void* start;
    std::size_t size;
  };
  static constexpr int kPlaces = 256;
  static constexpr std::size_t kReserve = std::size_t{32} << 20U;

  // Eight sizes to each doubling, so that blocks of nearly the same size replace each other.
  static std::size_t rounded(std::size_t bytes) {
    const std::size_t step = kLine << static_cast<unsigned>(class_of(bytes) - 4);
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
};

// It is never destroyed, and no other thread holds its lock during a fork.
Mappings& mappings = *[] {
  const auto unlock = [] { mappings.mutex.unlock(); };
  auto* made = new Mappings;
  pthread_atfork([] { mappings.mutex.lock(); }, unlock, unlock);
  return made;
}();

}  // namespace

void* take_block(std::size_t bytes) {
  const int size_class = class_of(bytes);
  if (size_class >= kClasses) return mappings.take(bytes);
  Shelf& shelf = own_store().shelves[size_class];
  if (shelf.size > 0) return shelf.blocks[--shelf.size];
  return new_block(kLine << static_cast<unsigned>(size_class));
}

void return_block(void* block, std::size_t bytes) noexcept {
  const int size_class = class_of(bytes);
  if (size_class >= kClasses) {
    mappings.give_back(block, bytes);
    return;
  }
  Store& mine = own_store();
  Shelf& shelf = mine.shelves[size_class];
  if (mine.closed || shelf.size == kKept) {
    release(block);
    return;
  }
  shelf.blocks[shelf.size++] = block;
}

}  // namespace kscap
