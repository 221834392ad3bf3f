#include "equation/products.hpp"

#include <algorithm>
#include <optional>

namespace kscap {
namespace {

int parity_of(const Index& wave) { return (wave.x < 0 ? 1 : 0) + (wave.y < 0 ? 2 : 0); }

}  // namespace

Series wave_series(const Index& wave, int lanes) {
  const auto entry = [](int n) { return n == 0 ? 1 : (n > 0 ? 0.5 : -0.5); };
  Series series =
      Series::zeros({std::abs(wave.x) + 1, std::abs(wave.y) + 1}, parity_of(wave), lanes);
  std::fill(series.entries.end() - lanes, series.entries.end(), entry(wave.x) * entry(wave.y));
  return series;
}

Parts Products::of(const Space& space, const std::vector<Factor>& factors, const Index& wave) {
  std::optional<Parts> product;
  const auto multiply_by = [&](const Parts& y) {
    if (!product) {
      product = y;
      return;
    }
    const Parts x = std::exchange(*product, {});
    for (int part = 0; part < kParts; ++part) {
      for (int left = 0; left < kParts; ++left) {
        const int right = left ^ part;
        (*product)[part] = plus((*product)[part], times(x[left], y[right], sign_of(left & right)));
      }
    }
  };
  for (const auto& [component, operation] : factors) {
    Parts factor;
    for (int part = 0; part < kParts; ++part) {
      const int channel = channel_of(component, part);
      if (!space.has(channel)) continue;
      factor[part ^ operation.order.parity()] = {derivative(channel, operation),
                                                 sign_of_derivative(part, operation.order)};
    }
    multiply_by(factor);
  }
  if (!(wave == Index{}) || !product) {
    Parts factor;
    factor[parity_of(wave)].node = node(Kind::wave, wave.x, wave.y);
    multiply_by(factor);
  }
  return product.value_or(Parts{});
}

int Products::derivative(int channel, const Operator& operation) {
  if (operation.key() == Operator{}.key()) return channel;
  auto found = std::find_if(operators_.begin(), operators_.end(),
                            [&](const Operator& other) { return other.key() == operation.key(); });
  if (found == operators_.end()) found = operators_.insert(found, operation);
  return node(Kind::derivative, channel, static_cast<int>(found - operators_.begin()));
}

int Products::node(Kind kind, int left, int right) {
  const auto [found, is_new] = known_.try_emplace({kind, left, right}, nodes());
  if (is_new) steps_.push_back({kind, left, right, false});
  return found->second;
}

void Products::keep_whole(int node) {
  if (node < channels_) return;
  Instruction& step = steps_[node - channels_];
  step.is_factor = true;
  if (step.kind == Kind::sum || step.kind == Kind::difference) {
    keep_whole(step.left);
    keep_whole(step.right);
  }
}

Signed Products::times(const Signed& x, const Signed& y, int sign) {
  if (x.node < 0 || y.node < 0) return {};
  keep_whole(x.node);
  keep_whole(y.node);
  return {node(Kind::product, std::max(x.node, y.node), std::min(x.node, y.node)),
          sign * x.sign * y.sign};
}

Signed Products::plus(const Signed& x, const Signed& y) {
  if (x.node < 0 || y.node < 0) return x.node < 0 ? y : x;
  return {node(x.sign == y.sign ? Kind::sum : Kind::difference, x.node, y.node), x.sign};
}

}  // namespace kscap
