// Marks a function of plain loops, to be compiled for AVX2 too and chosen when the module loads.
// Each entry goes through the same operations in both versions, so the results are the same.
#pragma once

#include <cstdint>
#include <cstdlib>  // defines __GLIBC__

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(KSCAP_SANITIZE)
#define KSCAP_WIDE [[gnu::target_clones("avx2", "default")]]
#else
#define KSCAP_WIDE
#endif

namespace kscap {

// kLanes consecutive doubles, at any address. Its operations act on each.
using Quad [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = double;

inline Quad* quads(double* entries) { return reinterpret_cast<Quad*>(entries); }
inline const Quad* quads(const double* entries) { return reinterpret_cast<const Quad*>(entries); }

inline void clear_sign(Quad& x) {
  using Bits [[gnu::vector_size(32)]] = std::int64_t;
  x = reinterpret_cast<Quad>(reinterpret_cast<Bits>(x) & INT64_MAX);
}

}  // namespace kscap
