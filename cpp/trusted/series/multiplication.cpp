// Entry (k, i) sums ±X at k - (±i.x, ±i.y), over all four choices in the plane and both on a line.
// Where i has a zero the choices repeat, and its weight is halved.
#include "series/multiplication.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "interval/elementary.hpp"
#include "interval/wide.hpp"

namespace kscap {
namespace {

// A wavevector i of the source: its column, and where a table has it.
struct Column {
  int column, offset;
};

// One multiplication, or none.
struct Lane {
  const Series* series = nullptr;
  const Multiplication* operation = nullptr;
};

double power_of(const Index& k, const Index& order) {
  const double power = order.x == 1 ? k.x : power_up(k.x, order.x);
  return order.y == 0 ? power : power * power_up(k.y, order.y);
}

// Adds multiplications between the same two channels, or if `Batched` the lanes of one. Each array
// has their numbers side by side.
template <std::ptrdiff_t Width, bool Batched = false>
[[gnu::always_inline]] inline void add_lanes(const Space& space, Matrix& matrix, int modes,
                                             const std::array<Lane, Width>& lanes, bool absolute) {
  constexpr int kTerms = Batched ? 1 : Width;
  const bool in_plane = !Batched && space.dimension() == 2;
  const int end = space.wavenumber(modes - 1) + 1;
  const int stride = padded(3 * end + kLanes);
  const std::vector<Place>& places = space.places(lanes[0].operation->source);
  const auto is_explicit = [modes](const Place& place) { return place.row < modes; };
  const int size = static_cast<int>(
      std::partition_point(places.begin(), places.end(), is_explicit) - places.begin());
  if (size == 0) return;
  List<Column> columns(size);
  for (int at = 0; at < size; ++at) {
    columns[at] = {places[at].row, places[at].k.y * stride + places[at].k.x};
  }

  Vector weights(kTerms * (size + kLanes));
  Vector table;
  Quad mirrored{};  // the signs of -i.x,
  Quad flipped{};   // and of -i.y
  for (int lane = 0; lane < kTerms && lanes[lane].series != nullptr; ++lane) {
    const Series& multiplier = *lanes[lane].series;
    const Operator inner = lanes[lane].operation->inner;
    const int odd = absolute ? 0 : (lanes[lane].operation->source % kParts) ^ inner.order.parity();
    const double turned = sign_of(multiplier.odd & 1);  // X(k - i, ·) = ±X(i - k, ·)
    for (int at = lane; at < kLanes; at += kTerms) {
      mirrored[at] = turned * sign_of(odd & 1);
      flipped[at] = sign_of(odd & 2);
    }
    for (int at = 0; at < size; ++at) {
      const auto& [row, i, wavenumber, sign] = places[at];
      double weight = absolute ? space.factor(inner, i) : sign * power_of(i, inner.order);
      if (!absolute && inner.inverse >= 0) weight *= space.inverse(inner.inverse).factors.mid.at(i);
      if (i.x == 0) weight /= 2;
      if (i.y == 0 && in_plane) weight /= 2;
      weights[kTerms * at + lane] = turned * weight;
    }
    Vector own =
        two_sided(multiplier, {end, in_plane ? end : 0}, {stride - end, space.square(2 * end).y});
    if constexpr (kTerms == 1) {
      table = std::move(own);
    } else {
      table.resize(Width * own.size());
      for (int at = 0; at < count(own); ++at) table[Width * at + lane] = own[at];
    }
  }

  const int first = columns.front().offset;
  const bool contiguous =
      !in_plane && columns.back().column == size - 1 && columns.back().offset == first + size - 1;
  const std::ptrdiff_t line = Width * stride;
  Vector folded = unset_vector(in_plane ? end * line : 0);
  const double* origin = (in_plane ? folded.data() : table.data()) + Width * end;
  const Column* const column = columns.data();
  const double* const weight = weights.data();
  int folded_level = in_plane ? -1 : 0;
  for (int level = 0; level < space.square(end).y; ++level) {
    for (const auto& [row, k, wavenumber, sign] : space.rows(lanes[0].operation->target)) {
      if (row >= modes) break;
      if (k.y != level) continue;
      if (std::exchange(folded_level, level) != level) {
        // Line i.y has X(·, k.y - i.y) ± X(·, k.y + i.y).
        const double* middle = &table[(end + level) * line];
        double* to = folded.data();
        for (std::ptrdiff_t start = 0; start < end * line; start += line) {
          for (std::ptrdiff_t m = 0; m < line; m += kLanes) {
            *quads(to + start + m) =
                *quads(middle - start + m) + flipped * *quads(middle + start + m);
          }
        }
      }
      const double* difference = origin - Width * k.x;
      const double* total = origin + Width * k.x;
      double* out = matrix[row];
      Quad outer{};
      for (int lane = 0; lane < kTerms && lanes[lane].series != nullptr; ++lane) {
        outer[lane] = power_of(k, lanes[lane].operation->outer);
      }
      // Four numbers: the terms of one entry, or consecutive entries of one term.
      const auto weighted = [&](Quad& result, std::ptrdiff_t at, std::ptrdiff_t i) {
        result = *quads(weight + at) * (*quads(difference + i) + mirrored * *quads(total + i));
      };
      Quad terms;
      if (Batched && contiguous) {
        const Quad* left = quads(difference) + first;
        const Quad* right = quads(total) + first;
        const double factor = outer[0];
#pragma GCC unroll 4
        for (int at = 0; at < size; ++at) {
          quads(out)[at] += factor * (weight[at] * (left[at] + mirrored * right[at]));
        }
      } else if (Batched) {
        for (int at = 0; at < size; ++at) {
          const auto [to, i] = column[at];
          quads(out)[to] +=
              outer[0] * (weight[at] * (quads(difference)[i] + mirrored * quads(total)[i]));
        }
      } else if (Width > 1) {
        for (int at = 0; at < size; ++at) {
          weighted(terms, Width * at, Width * column[at].offset);
          terms *= outer;
          out[column[at].column] += (terms[0] + terms[2]) + (terms[1] + terms[3]);
        }
      } else if (contiguous) {  // past `size` it adds zeros
        for (int at = 0; at < size; at += kLanes) {
          weighted(terms, at, first + at);
          *quads(out + at) += outer[0] * terms;
        }
      } else {
        for (int at = 0; at < size; ++at) {
          const auto [to, i] = column[at];
          out[to] += outer[0] * (weight[at] * (difference[i] + mirrored[0] * total[i]));
        }
      }
    }
  }
}

}  // namespace

double Space::factor(const Operator& operation, const Index& k) const {
  const double power = power_of(k, operation.order);
  if (operation.inverse < 0) return power;
  const BallSeries& factors = inverse(operation.inverse).factors;
  return power * (std::abs(factors.mid.at(k)) + factors.rad.at(k));
}

KSCAP_WIDE void Space::add_multiplication(Matrix& matrix, int modes, const Series& multiplier,
                                          const Multiplication& operation, bool absolute) const {
  if (multiplier.lanes > 1) {
    add_lanes<kLanes, true>(*this, matrix, modes, {{{&multiplier, &operation}}}, absolute);
  } else {
    add_lanes<1>(*this, matrix, modes, {{{&multiplier, &operation}}}, absolute);
  }
}

KSCAP_WIDE void add_multiplications(const Space& space, Matrix& matrix, int modes,
                                    const List<Multiplier>& multipliers, bool absolute) {
  List<char> done(multipliers.size());
  for (int first = 0; first < count(multipliers); ++first) {
    if (done[first] != 0) continue;
    const auto& [series, operation] = multipliers[first];
    std::array<Lane, kLanes> lanes{{{&series, &operation}}};
    int used = 1;
    for (int i = first + 1; space.dimension() == 2 && i < count(multipliers) && used < kLanes;
         ++i) {
      const Multiplication& other = multipliers[i].operation;
      if (other.target != operation.target || other.source != operation.source) continue;
      lanes[used++] = {&multipliers[i].series, &other};
      done[i] = 1;
    }
    if (used == 1) {
      space.add_multiplication(matrix, modes, series, operation, absolute);
    } else {
      add_lanes<kLanes>(space, matrix, modes, lanes, absolute);
    }
  }
}

}  // namespace kscap
