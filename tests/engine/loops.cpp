// Lets test_threads.py watch a shared loop, and call the kernel with any strides.
#include <atomic>
#include <chrono>
#include <string>
#include <thread>

#include "bindings/arrays.hpp"
#include "interval/threads.hpp"

namespace kscap::bindings {
namespace {

// Whether the turn ran in a helper, whether it rounded up, and whether its inner loop left it.
using Turn = std::array<bool, 3>;

// Each turn waits for a second one to start, up to `patience` seconds, so that a helper gets one.
std::vector<Turn> watch_loop(int count, double work, double patience, const std::string& deed) {
  const auto caller = std::this_thread::get_id();
  const auto end = std::chrono::steady_clock::now() + std::chrono::duration<double>(patience);
  std::vector<Turn> turns(count);
  std::atomic<int> started{0};
  const auto turn = [&](int index) {
    for (++started; started < 2 && std::chrono::steady_clock::now() < end;) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    const auto self = std::this_thread::get_id();
    const volatile double tiny = 1e-200;
    std::atomic<bool> strayed{false};
    parallel_for(2, kWorthSharing, [&](int /*index*/) {
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
      if (std::this_thread::get_id() != self) strayed = true;
    });
    turns[index] = {self != caller, 1 + tiny > 1, strayed};
    if (deed == "throw" && index > 0) throw NotProved(message("turn ", index), "");
    if (self == caller) return;
    const volatile double zero = 0;
    [[maybe_unused]] volatile double result = 0;
    if (deed == "overflow") result = 1 / tiny / tiny;
    if (deed == "divide") result = tiny / zero;
    if (deed == "nan") result = zero / zero;  // NOLINT(misc-redundant-expression)
    if (deed == "fail") throw BadInput("a helper failed");
  };
  const py::gil_scoped_release release;
  run_rounded(deed == "nearest" ? Rounding::nearest : Rounding::upward,
              [&] { parallel_for(count, work, turn); });
  return turns;
}

// C += A·B in place, on views of any strides. The caller sees to contiguous rows in B and C.
void accumulate_views(py::array_t<double> c, const py::array_t<double>& a,
                      const py::array_t<double>& b) {
  const auto stride = [](const py::array& x, int axis) { return x.strides(axis) / x.itemsize(); };
  const Product product{c.mutable_data(),
                        stride(c, 0),
                        a.data(),
                        stride(a, 0),
                        stride(a, 1),
                        b.data(),
                        stride(b, 0),
                        static_cast<int>(c.shape(0)),
                        static_cast<int>(c.shape(1)),
                        static_cast<int>(a.shape(1))};
  run_rounded(Rounding::upward, [&] { accumulate(product); });
}

}  // namespace

void bind_loop_probes(py::module_& module) {
  module.def("watch_loop", &watch_loop);
  module.def("accumulate", &accumulate_views);
}

}  // namespace kscap::bindings
