// The only file compiled with AVX2 and FMA. It runs only after the processor was asked.
#ifdef __x86_64__
#include <immintrin.h>

#include "interval/kernel_tiles.hpp"

namespace kscap {
namespace {

struct Avx2 {
  __m256d value;
  static Avx2 all(double x) { return {_mm256_set1_pd(x)}; }
  static Avx2 load(const double* from) { return {_mm256_loadu_pd(from)}; }
  void add_product(Avx2 x, Avx2 y) { value = _mm256_fmadd_pd(x.value, y.value, value); }
  void store(double* to) const { _mm256_storeu_pd(to, value); }
  void add_to(double* to) const { _mm256_storeu_pd(to, _mm256_loadu_pd(to) + value); }
};

}  // namespace

void accumulate_avx2(const Product& product) { accumulate_tiled<Avx2>(product); }

}  // namespace kscap
#endif
