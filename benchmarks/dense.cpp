// Applies one multiplier in the plane to 24 columns, eight times as a step does: as a dense matrix,
// and without one. Prints the modes, and the CPU seconds of each way.
#include <cstdio>
#include <cstdlib>
#include <ctime>

#include "search/sampled.hpp"
#include "series/space.hpp"

namespace {

using namespace kscap;

constexpr int kColumns = 24;
constexpr int kUses = 8;

Space neumann() {
  std::vector<Space::Entry> entries;
  for (int ring = 0; count(entries) < kMaxModes + 300; ++ring) {
    for (int x = 0; x <= ring; ++x) {
      for (int y = 0; y <= ring; ++y) {
        if (wavenumber_of({x, y}) == ring) entries.push_back({count(entries), 0, 0, {x, y}, 1});
      }
    }
  }
  return {2, kMaxModes, entries};
}

template <class Work>
double seconds(const Work& work) {
  const std::clock_t start = std::clock();
  int calls = 0;
  for (; std::clock() - start < CLOCKS_PER_SEC / 4; ++calls) work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / calls;
}

}  // namespace

int main(int arguments, char** words) {
  const Space space = neumann();
  for (int word = 1; word < arguments; ++word) {
    const int modes = space.whole(std::atoi(words[word]));
    const int length = space.wavenumber(modes);
    const Matrix columns = plus_constant(Matrix(modes, kColumns), 0.7);
    const Series column = space.series(0, columns.transposed(), modes);
    const Series multiplier = multiply(column, column, 2 * length);
    const double dense = seconds([&] {
      Matrix matrix(modes, modes);
      space.add_multiplication(matrix, modes, multiplier, {0, 0, {}, {}}, false);
      for (int use = 0; use < kUses; ++use) static_cast<void>(matrix * columns);
    });
    const double convolved = seconds([&] { multiply(multiplier, column, length); });
    const double sampled = seconds([&] { multiply(Sampled{multiplier}, Sampled{column}, length); });
    std::printf("%d %g %g %g\n", modes, dense, kUses * kColumns * convolved,
                kUses * kColumns * sampled);
  }
}
