#include "series/space.hpp"

#include <algorithm>

#include "interval/elementary.hpp"
#include "interval/wide.hpp"

namespace kscap {
namespace {

constexpr int kMaxWavenumber = 1 << 17;

// The wavevectors ±i of one column, at the offsets ±`offset` of a two-sided table.
struct Images {
  std::ptrdiff_t row, offset;
};

}  // namespace

Space::Space(int dimension, int limit, const std::vector<Entry>& entries)
    : dimension_(dimension), limit_(limit) {
  require((dimension == 1 || dimension == 2) && limit > 0 && limit <= kMaxModes,
          "a space needs one or two dimensions, and a limit of at most 4096 modes");
  const int highest = dimension == 1 ? kMaxWavenumber : 2048;
  int tied = 0;
  for (const auto& [row, component, part, k, sign] : entries) {
    const bool is_first = row == count(wavenumbers_);
    require(component >= 0 && component < kMaxComponents && part >= 0 && part < 2 * dimension &&
                k.x >= part % 2 && k.y >= part / 2 && k.x < highest &&
                k.y < (dimension == 1 ? 1 : highest) && (sign == 1 || (sign == -1 && !is_first)),
            "a coordinate is malformed");
    const int wavenumber = wavenumber_of(k);
    require(is_first
                ? row == 0 || wavenumber >= wavenumbers_.back()
                : row >= 0 && row + 1 == count(wavenumbers_) && wavenumber == wavenumbers_.back(),
            "the coordinates are not in the order of their wavenumbers");
    places_.resize(std::max(channels(), channel_of(component + 1, 0)));
    rows_.resize(places_.size());
    std::vector<Place>& places = places_[channel_of(component, part)];
    for (auto at = places.rbegin(); at != places.rend() && at->wavenumber == wavenumber; ++at) {
      require(!(at->k == k), "a mode is listed twice");
    }
    places.push_back({row, k, wavenumber, static_cast<double>(sign)});
    tied = is_first ? 1 : tied + 1;
    multiplicity_ = std::max(multiplicity_, tied);
    masses_.resize(row + 1);
    masses_[row] += images_of(k);
    if (!is_first) continue;
    rows_[channel_of(component, part)].push_back(places.back());
    wavenumbers_.push_back(wavenumber);
  }
  require(count(wavenumbers_) > limit && wavenumbers_.back() > wavenumbers_[limit - 1],
          "a space must list a wavenumber past its limit");
}

void Space::add_inverse(const Symbol& symbol) {
  require(symbol.damps(), "the operator that defines an auxiliary function is not elliptic");
  Inverse inverse{symbol, BallSeries::exactly(Series::zeros(square(wavenumbers_.back() + 1))), 0};
  for (const std::vector<Place>& places : places_) {
    for (const Place& place : places) {
      const Interval value = symbol.at(place.k);
      if (place.wavenumber == 0 && magnitude(value) == 0) continue;
      if (strict_sign(value) == 0) {
        throw BadInput(message("the operator that defines an auxiliary function may vanish on a ",
                               "mode of wavenumber ", place.wavenumber));
      }
      const Interval factor = 1.0 / value;
      inverse.factors.mid.row(place.k.y)[place.k.x] = midpoint(factor);
      inverse.factors.rad.row(place.k.y)[place.k.x] = radius(factor);
      inverse.error = std::max(inverse.error, radius(factor) / std::abs(midpoint(factor)));
    }
  }
  inverses_.push_back(std::make_shared<const Inverse>(std::move(inverse)));
}

void Space::check_length(int modes) const {
  if (modes < 1 || modes > limit_) {
    throw BadInput(message("a state must have from 1 to ", limit_, " modes"));
  }
}

int Space::whole(int modes) const {
  if (modes > limit_ &&
      (modes >= count(wavenumbers_) || wavenumber(modes - 1) > wavenumber(limit_ - 1))) {
    throw BadInput(message("this needs more than the limit of ", limit_, " explicit modes"));
  }
  while (wavenumber(modes) == wavenumber(modes - 1)) ++modes;
  return modes;
}

int Space::length(int modes) const {
  return std::max(wavenumber(modes), wavenumber(modes - 1) + 1);
}

Series Space::series(int channel, const double* values, int modes) const {
  const int end = length(modes);
  Series result = Series::zeros(square(end), channel % kParts);
  for (const auto& [row, k, wavenumber, sign] : places_[channel]) {
    if (row >= modes) break;
    result.entries[k.y * end + k.x] = sign * values[row];
  }
  return result;
}

Series Space::bounds(int channel, const double* sizes, int modes) const {
  return absolute(series(channel, sizes, modes));
}

int Space::order(const Operator& operation) const {
  const int gain = operation.inverse < 0 ? 0 : inverse(operation.inverse).symbol.order();
  return operation.order.total() - gain;
}

double Space::factor(const Operator& operation, const Index& k) const {
  double power = operation.order.x == 1 ? k.x : power_up(k.x, operation.order.x);
  if (operation.order.y > 0) power *= power_up(k.y, operation.order.y);
  if (operation.inverse < 0) return power;
  const BallSeries& factors = inverse(operation.inverse).factors;
  return power * (std::abs(factors.mid.at(k)) + factors.rad.at(k));
}

Tail Space::applied(const Operator& operation, const Tail& tail) const {
  Tail result = differentiate(tail, operation.order.total());
  if (operation.inverse < 0) return result;
  const Symbol& symbol = inverse(operation.inverse).symbol;
  const double least = symbol.damping(tail.start);
  if (!(least > 0)) throw Inconsistency("an inverse operator is not bounded in the tail");
  result.constant /= least;
  result.growth -= symbol.order();
  return result;
}

KSCAP_WIDE void Space::add_multiplication(Matrix& matrix, int modes, const Series& multiplier,
                                          const Multiplication& operation, bool absolute) const {
  const int end = length(modes);
  const Index before{dimension_ == 1 ? end : 2 * end, dimension_ == 1 ? 0 : 2 * end};
  const Index after{2 * end + kLanes, square(2 * end).y};
  const std::ptrdiff_t stride = before.x + after.x;
  const Operator& inner = operation.inner;
  const int odd = absolute ? 0 : (operation.source % kParts) ^ inner.order.parity();
  List<Images> all(dimension_ * std::min(count(places_[operation.source]), multiplicity_ * modes));
  Vector weights = unset_vector(2 * (all.size() + kLanes));
  Images* const columns = all.data();
  double* const direct = weights.data();
  double* const mirrored = direct + weights.size() / 2;
  std::ptrdiff_t size = 0;
  for (const auto& [row, i, wavenumber, sign] : places_[operation.source]) {
    if (row >= modes) break;
    double weight = absolute ? factor(inner, i) : sign * factor({inner.order}, i);
    if (!absolute && inner.inverse >= 0) weight *= inverse(inner.inverse).factors.mid.at(i);
    direct[size] = sign_of(multiplier.odd) * weight;  // X_{k-i} = ±X_{i-k}
    mirrored[size] = wavenumber == 0 ? 0 : sign_of(odd) * weight;
    columns[size++] = {row, i.y * stride + i.x};
    if (dimension_ == 1) continue;
    const double flip = images_of(i) == 4 ? sign_of(odd & 2) : 0;
    direct[size] = flip * direct[size - 1];
    mirrored[size] = flip * mirrored[size - 1];
    columns[size++] = {row, i.x - i.y * stride};
  }
  if (size == 0) return;
  *quads(direct + size) = *quads(mirrored + size) = Quad{};
  const Vector table = two_sided(multiplier, before, after);
  const double* origin = table.data() + before.y * stride + before.x;
  const std::ptrdiff_t first = columns[0].offset;
  const bool contiguous = dimension_ == 1 && columns[size - 1].row == size - 1 &&
                          columns[size - 1].offset == first + size - 1;
  for (const auto& [row, k, wavenumber, sign] : rows_[operation.target]) {
    if (row >= modes) break;
    const double weight = factor({operation.outer}, k);
    const double* difference = origin - (k.y * stride + k.x);
    const double* total = origin + (k.y * stride + k.x);
    const auto entry = [&](std::ptrdiff_t column, std::ptrdiff_t i) {
      return weight * (direct[column] * difference[i] + mirrored[column] * total[i]);
    };
    double* out = matrix[row];
    if (contiguous) {  // the same, four at a time; past `size` it adds zeros
      const Quad* left = quads(direct);
      const Quad* right = quads(mirrored);
      const Quad* below = quads(difference + first);
      const Quad* above = quads(total + first);
      for (std::ptrdiff_t at = 0; at * kLanes < size; ++at) {
        quads(out)[at] += weight * (left[at] * below[at] + right[at] * above[at]);
      }
    } else if (dimension_ == 2) {
      for (int at = 0; at < size; at += 2) {
        out[columns[at].row] +=
            entry(at, columns[at].offset) + entry(at + 1, columns[at + 1].offset);
      }
    } else {
      for (int at = 0; at < size; ++at) out[columns[at].row] += entry(at, columns[at].offset);
    }
  }
}

}  // namespace kscap
