// Measures the core's peak rate of fused multiply-adds, and the vector kernel's rate at the sizes
// that the proofs use. Prints one line each: a name, a tab, and 10^9 multiply-adds per second.
#include <algorithm>
#include <cfenv>
#include <cstdio>
#include <ctime>

// The sources themselves, for their private vector types.
#include "interval/kernel_avx2.cpp"
#include "interval/kernel_neon.cpp"

namespace {

#ifdef __x86_64__
using Lanes = kscap::Avx2;
void (*const volatile kernel)(const kscap::Product&) = kscap::accumulate_avx2;
#else
using Lanes = kscap::Neon;
void (*const volatile kernel)(const kscap::Product&) = kscap::accumulate_neon;
#endif

constexpr int kRoom = 1 << 14;
alignas(64) double a[kRoom], b[kRoom], c[kRoom];

// The best of several bursts, since the machine may be busy.
template <class Work>
void report(const char* name, double operations, const Work& work) {
  const long calls = static_cast<long>(2e8 / operations) + 1;
  double best = 0;
  for (int burst = 0; burst < 9; ++burst) {
    const std::clock_t start = std::clock();
    for (long call = 0; call < calls; ++call) work();
    const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    best = std::max(best, operations * static_cast<double>(calls) / seconds);
  }
  std::printf("%s\t%.3f\n", name, best / 1e9);
}

constexpr int kChains = 12;
constexpr int kRounds = 4096;

[[gnu::noinline]] void registers_only() {
  Lanes sums[kChains];
#pragma GCC unroll 12
  for (int i = 0; i < kChains; ++i) sums[i] = Lanes::load(c + i * kscap::kLanes);
  const Lanes x = Lanes::load(a);
  const Lanes y = Lanes::load(b);
  for (int round = 0; round < kRounds; ++round) {
#pragma GCC unroll 12
    for (Lanes& sum : sums) sum.add_product(x, y);
  }
#pragma GCC unroll 12
  for (int i = 0; i < kChains; ++i) sums[i].add_to(c + kRoom / 2 + i * kscap::kLanes);
}

void matrix(const char* use, int rows, int depth, int columns) {
  char name[100];
  std::snprintf(name, sizeof name, "%s, %d×%d by %d×%d", use, rows, depth, depth, columns);
  const kscap::Product product{c, columns, a, depth, 1, b, columns, rows, columns, depth};
  report(name, 1.0 * rows * depth * columns, [&] { kernel(product); });
}

void convolution(int terms, int columns) {
  char name[100];
  std::snprintf(name, sizeof name, "convolution, %d terms into %d", terms, columns);
  const kscap::Product product{c, 0, a, 0, 1, b + terms, -1, 1, columns, terms};
  report(name, 1.0 * terms * columns, [&] { kernel(product); });
}

}  // namespace

int main() {
  std::fesetround(FE_UPWARD);
  std::fill_n(a, kRoom, 0.3);
  std::fill_n(b, kRoom, 0.7);
  report("peak", 1.0 * kChains * kRounds * kscap::kLanes, registers_only);
  matrix("Jacobian times frame", 24, 24, 8);
  matrix("Jacobian times frame", 32, 32, 12);
  matrix("Jacobian times frame", 56, 56, 16);
  matrix("frame at the nodes", 15, 8, 192);
  matrix("frame at the nodes", 23, 12, 384);
  matrix("coupling times columns", 25, 25, 20);
  matrix("coupling times the state", 25, 25, 4);
  matrix("one mode's solver", 8, 9, 8);
  matrix("one mode's solver", 12, 13, 12);
  convolution(25, 28);
  convolution(33, 36);
}
