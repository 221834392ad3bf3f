#include "interval/kernel.hpp"

#include <algorithm>
#include <array>
#include <atomic>

#include "interval/interval.hpp"
#include "interval/kernel_blocks.hpp"
#include "interval/kernel_choice.hpp"
#include "interval/kernel_tiles.hpp"
#include "interval/threads.hpp"

namespace kscap {
namespace {

struct Portable {
  std::array<double, kLanes> value;
  static Portable all(double x) { return {{x, x, x, x}}; }
  static Portable load(const double* from) { return {{from[0], from[1], from[2], from[3]}}; }
  void add_product(const Portable& x, const Portable& y) {
    for (int lane = 0; lane < kLanes; ++lane) value[lane] += x.value[lane] * y.value[lane];
  }
  void store(double* to) const { std::copy(value.begin(), value.end(), to); }
  void add_to(double* to) const {
    for (int lane = 0; lane < kLanes; ++lane) to[lane] += value[lane];
  }
};

// The plain twin: one Boost.Interval operation at a time.
void accumulate_boost(const Product& p) {
  for (std::ptrdiff_t row = 0; row < p.rows; ++row) {
    for (std::ptrdiff_t column = 0; column < p.columns; ++column) {
      Interval sum(0);
      for (std::ptrdiff_t inner = p.depth - 1; inner >= 0; --inner) {
        const double factor = p.a[row * p.a_row + inner * p.a_column + (p.lanewise ? column : 0)];
        sum += Interval(factor) * p.b[inner * p.b_row + column];
      }
      double& entry = p.c[row * p.c_row + column];
      if (p.fresh) entry = 0;
      entry = (sum + entry).upper();
    }
  }
}

struct Kernel {
  const char* name;
  Tiles run;
};

const std::vector<Kernel>& kernels() {
  static const std::vector<Kernel> all = [] {
    std::vector<Kernel> found;
#ifdef __x86_64__
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
      found.push_back({"avx2", accumulate_avx2});
    }
#elif defined(__aarch64__)
    found.push_back({"neon", accumulate_neon});
#endif
    found.push_back({"portable", accumulate_tiled<Portable>});
    found.push_back({"boost", accumulate_boost});
    return found;
  }();
  return all;
}

// NOLINTNEXTLINE(bugprone-throwing-static-initialization): only if loading runs out of memory
std::atomic<Tiles> selected{kernels().front().run};

}  // namespace

void accumulate(const Product& product) {
  const Tiles tiles = selected;
  const bool whole = work_of(product) < static_cast<std::int64_t>(kWorthSharing) ||
                     product.lanewise || tiles == accumulate_boost;
  whole ? tiles(product) : accumulate_blocks(product, tiles);
}

std::vector<std::string> available_kernels() {
  std::vector<std::string> names;
  for (const Kernel& kernel : kernels()) names.emplace_back(kernel.name);
  return names;
}

std::string selected_kernel() {
  const auto is_selected = [](const Kernel& kernel) { return kernel.run == selected; };
  return std::find_if(kernels().begin(), kernels().end(), is_selected)->name;
}

void select_kernel(const std::string& name) {
  const std::vector<std::string> names = available_kernels();
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    throw BadInput(message("this processor has no kernel of that name; try ", names.front(),
                           ", portable or boost"));
  }
  selected = kernels()[found - names.begin()].run;
}

}  // namespace kscap
