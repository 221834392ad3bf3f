#include "series/space.hpp"

#include <algorithm>
#include <array>

#include "interval/elementary.hpp"
#include "interval/wide.hpp"

namespace kscap {
namespace {

constexpr int kMaxWavenumber = 1 << 17;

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

List<Batch> Space::batches(int states) const {
  const int lanes = dimension_ == 1 && states > 1 ? kLanes : 1;
  List<Batch> all;
  all.reserve(states);
  for (int first = 0; first < states; first += lanes) all.push_back({first, lanes, states});
  return all;
}

KSCAP_WIDE Series Space::series(int channel, const Matrix& values, int modes,
                                const Batch& batch) const {
  const int end = length(modes);
  Series result = Series::zeros(square(end), channel % kParts, batch.lanes);
  std::array<const double*, kLanes> states{};
  for (int lane = 0; lane < batch.lanes; ++lane) states[lane] = values[batch[lane]];
  double* entries = result.row(0);
  for (const auto& [row, k, wavenumber, sign] : places_[channel]) {
    if (row >= modes) break;
    if (batch.lanes == 1) {
      entries[k.y * end + k.x] = sign * states[0][row];
    } else {
      quads(entries)[k.x] =
          sign * Quad{states[0][row], states[1][row], states[2][row], states[3][row]};
    }
  }
  return result;
}

Series Space::bounds(int channel, const Matrix& sizes, int modes, const Batch& batch) const {
  return absolute(series(channel, sizes, modes, batch));
}

int Space::order(const Operator& operation) const {
  const int gain = operation.inverse < 0 ? 0 : inverse(operation.inverse).symbol.order();
  return operation.order.total() - gain;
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

}  // namespace kscap
