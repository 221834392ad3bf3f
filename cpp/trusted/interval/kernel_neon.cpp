#ifdef __aarch64__
#include <arm_neon.h>

#include "interval/kernel_tiles.hpp"

namespace kscap {
namespace {

struct Neon {
  float64x2_t low, high;
  static Neon all(double x) { return {vdupq_n_f64(x), vdupq_n_f64(x)}; }
  static Neon load(const double* from) { return {vld1q_f64(from), vld1q_f64(from + 2)}; }
  void add_product(Neon x, Neon y) {
    low = vfmaq_f64(low, x.low, y.low);
    high = vfmaq_f64(high, x.high, y.high);
  }
  void store(double* to) const {
    vst1q_f64(to, low);
    vst1q_f64(to + 2, high);
  }
  void add_to(double* to) const {
    vst1q_f64(to, vaddq_f64(vld1q_f64(to), low));
    vst1q_f64(to + 2, vaddq_f64(vld1q_f64(to + 2), high));
  }
};

}  // namespace

void accumulate_neon(const Product& product) { accumulate_tiled<Neon>(product); }

}  // namespace kscap
#endif
