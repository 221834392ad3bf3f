// Arrays of doubles whose memory is recycled within each thread, so that a step hardly allocates.
#pragma once

#include <array>
#include <cstddef>
#include <cstdlib>  // defines __GLIBC__
#include <limits>
#include <new>
#include <vector>

namespace kscap {

constexpr std::size_t kLine = 64;       // bytes
constexpr std::size_t kShelves = 2049;  // for blocks of fewer lines than this

// A thread's free blocks, chained by their number of lines.
struct Store {
  struct Block {
    Block* next;
  };
  std::size_t room;  // for this many more lines
  std::array<Block*, kShelves> shelves;
};

// In a loaded module any other model of thread-local storage costs a call at every use.
#if defined(__x86_64__) && defined(__GLIBC__)
#define KSCAP_NEAR __attribute__((tls_model("initial-exec")))
#else
#define KSCAP_NEAR
#endif
extern __thread Store* own_store KSCAP_NEAR;

void* new_block(std::size_t lines);
void release_block(void* block, std::size_t lines) noexcept;

// Blocks are aligned to cache lines. Any thread may return one.
inline void* take_block(std::size_t lines) {
  Store& store = *own_store;
  if (lines >= kShelves || store.shelves[lines] == nullptr) return new_block(lines);
  Store::Block* block = store.shelves[lines];
  store.shelves[lines] = block->next;
  store.room += lines;
  return block;
}

inline void return_block(void* block, std::size_t lines) noexcept {
  Store& store = *own_store;
  if (lines >= kShelves || lines > store.room) {
    release_block(block, lines);
    return;
  }
  store.room -= lines;
  store.shelves[lines] = new (block) Store::Block{store.shelves[lines]};
}

// An entry that is left as the memory has it, or is NaN under the sanitizers.
struct Unset {
  operator double() const { return std::numeric_limits<double>::quiet_NaN(); }  // NOLINT
};

template <class T>
struct Recycling {
  using value_type = T;
  Recycling() = default;
  template <class Other>
  explicit Recycling(const Recycling<Other>& /*other*/) {}
  static std::size_t lines(std::size_t size) {
    return (size * sizeof(T) + kLine - 1) / kLine + (size == 0);
  }
  T* allocate(std::size_t size) { return static_cast<T*>(take_block(lines(size))); }
  void deallocate(T* block, std::size_t size) { return_block(block, lines(size)); }
  void construct(double* /*entry*/, Unset /*unset*/) {}
  bool operator==(const Recycling& /*other*/) const { return true; }
  bool operator!=(const Recycling& /*other*/) const { return false; }
};

#ifdef KSCAP_SANITIZE  // sanitizers must see each array's true size and lifetime
template <class T>
using List = std::vector<T>;
#else
template <class T>
using List = std::vector<T, Recycling<T> >;
#endif
using Vector = List<double>;

// Each entry must be assigned before it is read.
Vector unset_vector(std::size_t size);

}  // namespace kscap
