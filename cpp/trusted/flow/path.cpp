#include "flow/path.hpp"

#include <algorithm>

namespace kscap {
namespace {

// One step of a path.
class Leg {
 public:
  Leg(const double* block, int modes, int width, double duration)
      : start_(block[0], block[1]),
        length_(block[2]),
        duration_(duration),
        curve_{modes, 1, Matrix(width - 1, modes)},
        deviation_(modes, 1) {
    for (int mode = 0; mode < modes; ++mode) {
      block += width;
      deviation_[mode][0] = block[0];
      for (int i = 1; i < width; ++i) curve_.coefficients[i - 1][mode] = block[i];
    }
  }

  [[nodiscard]] Interval clock(const Interval& part) const {
    return start_ + length_ * (part + 1.0) / 2.0;
  }

  // Bisects the values `part` of τ until each obstacle is missed or excused on every piece.
  bool misses(const Interval& part, std::vector<const Obstacle*> near) {
    const Interval time = clock(part);
    if (time.lower() > duration_) return true;
    Ball seen = curve_.at(part);
    seen.rad += deviation_;
    const auto avoided = [&](const Obstacle* one) {
      if (time.upper() <= one->guard) return true;
      if (one->opens <= time.lower() && time.upper() <= one->closes) return true;
      for (int mode = 0; mode < std::min(seen.rows(), count(one->box)); ++mode) {
        if (!overlap(seen.at(mode), one->box[mode])) return true;
      }
      return false;
    };
    near.erase(std::remove_if(near.begin(), near.end(), avoided), near.end());
    if (near.empty()) return true;
    if (width(part) < 0x1p-44 || --bisections_ < 0) return false;
    const double middle = midpoint(part);
    return misses({part.lower(), middle}, near) && misses({middle, part.upper()}, near);
  }

 private:
  Interval start_;
  double length_, duration_;
  Polynomial curve_;
  Matrix deviation_;
  int bisections_ = 4096;
};

}  // namespace

void Path::add(const Interval& start, const Step& step) {
  if (room == 0) return;
  --room;
  const Matrix& coefficients = step.curve().coefficients;
  width = coefficients.rows() + 1;
  numbers.insert(numbers.end(), {start.lower(), start.upper(), step.length()});
  numbers.resize(numbers.size() + width - 3);
  for (int mode = 0; mode < modes; ++mode) {
    numbers.push_back(step.deviation()[mode][0]);
    for (int i = 0; i < coefficients.rows(); ++i) numbers.push_back(coefficients[i][mode]);
  }
}

bool misses(const Path& path, double duration, const std::vector<Obstacle>& obstacles) {
  std::vector<const Obstacle*> all;
  all.reserve(obstacles.size());
  for (const Obstacle& one : obstacles) all.push_back(&one);
  const std::size_t size = static_cast<std::size_t>(path.modes + 1) * path.width;
  for (std::size_t at = 0; at < path.numbers.size(); at += size) {
    Leg leg(&path.numbers[at], path.modes, path.width, duration);
    if (!leg.misses({-1, 1}, all)) return false;
    if (leg.clock(1).lower() >= duration) return true;
  }
  return false;
}

}  // namespace kscap
