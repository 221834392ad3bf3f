// Products of derivatives of the components, as one program on real sequences in which equal
// subexpressions are shared (docs/method/equation.md, "Products").
#pragma once

#include <array>
#include <map>
#include <tuple>
#include <utility>

#include "series/space.hpp"

namespace kscap {

// An operator applied to a component.
struct Factor {
  int component;
  Operator operation;

  bool operator<(const Factor& other) const {
    return std::pair(component, operation.key()) <
           std::pair(other.component, other.operation.key());
  }
};

// `sign` times the sequence number `node`, or zero if that is negative.
struct Signed {
  int node = -1;
  int sign = 1;
};
// The channels of a real function.
using Parts = std::array<Signed, kParts>;

// A derivative takes a channel of the parity `part` to this sign times one of its own parity.
inline int sign_of_derivative(int part, const Index& order) {
  return sign_of_power(part % 2 + order.x) * sign_of_power(part / 2 + order.y);
}

// The product of a wave in x and one in y. Each is cos nx, or sin |n|x if n is negative.
Series wave_series(const Index& wave, int lanes);

template <class Sequence>
Sequence applied(const Space& space, const Operator& operation, Sequence x) {
  x = differentiate(std::move(x), operation.order);
  if (operation.inverse < 0) return x;
  return filtered(std::move(x), space.inverse(operation.inverse).factors);
}

class Products {
 public:
  explicit Products(int channels) : channels_(channels) {}

  // Adds what the product of a wave and the factors needs.
  Parts of(const Space& space, const std::vector<Factor>& factors, const Index& wave);

  // Appends every node to the channels in `values`. A product that enters no other is cut to
  // `length` entries.
  template <class Sequence>
  void evaluate(const Space& space, List<Sequence>& values, int length, int lanes) const {
    constexpr int kUncut = 1000000;
    for (const auto& [kind, left, right, is_factor] : steps_) {
      if (kind == Kind::wave) {
        values.push_back(Sequence::exactly(wave_series({left, right}, lanes)));
      } else if (kind == Kind::derivative) {
        values.push_back(applied(space, operators_[right], values[left]));
      } else if (kind == Kind::product) {
        values.push_back(multiply(values[left], values[right], is_factor ? kUncut : length));
      } else {
        values.push_back(
            add(values[left], kind == Kind::sum ? values[right] : negated(values[right])));
      }
    }
  }
  [[nodiscard]] int nodes() const { return channels_ + count(steps_); }

 private:
  enum class Kind : char { wave, derivative, product, sum, difference };
  struct Instruction {
    Kind kind;
    int left, right;
    bool is_factor;
  };

  int node(Kind kind, int left, int right);
  int derivative(int channel, const Operator& operation);
  void keep_whole(int node);
  Signed times(const Signed& x, const Signed& y, int sign);
  Signed plus(const Signed& x, const Signed& y);

  int channels_;
  std::vector<Instruction> steps_;
  std::vector<Operator> operators_;
  std::map<std::tuple<Kind, int, int>, int> known_;
};

}  // namespace kscap
