#include "equation/equation.hpp"

#include <algorithm>
#include <optional>

#include "interval/elementary.hpp"

namespace kscap {
namespace {

constexpr int kMaxOrder = 12;
constexpr int kMaxDegree = 8;
constexpr int kMaxWave = 4096;

bool is_constant_and_linear(const Term& term) {
  return count(term.factors) == 1 && term.wave == Index{} && term.beat < 0;
}

// The orders of a term's derivative, if it belongs to the symbol of its target.
std::optional<Index> symbol_order(const Term& term) {
  if (!is_constant_and_linear(term)) return std::nullopt;
  const auto& [component, inner] = term.factors.front();
  const Index order{term.outer.x + inner.order.x, term.outer.y + inner.order.y};
  if (component != term.target || inner.inverse >= 0 || order.parity() != 0) return std::nullopt;
  return order;
}

// Adds `term`, with `part` of the parity `parity` in place of its product, to the sum with the same
// operation.
void add_summand(Formula& formula, const Space& space, Sum sum, const Term& term,
                 const Signed& part, int parity) {
  if (part.node < 0) return;
  sum.operation.target = channel_of(term.target, parity ^ term.outer.parity());
  require(space.has(sum.operation.target), "a term does not keep the space");
  const auto key = [](const Sum& one) {
    const auto& [target, source, outer, inner] = one.operation;
    return std::tuple(target, source, outer.x, outer.y, inner.key(), one.turning);
  };
  auto found = std::find_if(formula.sums.begin(), formula.sums.end(),
                            [&](const Sum& other) { return key(other) == key(sum); });
  if (found == formula.sums.end()) found = formula.sums.insert(found, std::move(sum));
  const double sign = part.sign * sign_of_derivative(parity, term.outer);
  found->summands.push_back({sign * term.coefficient, sign * term.slope, term.beat, part.node});
  formula.has_slope = formula.has_slope || magnitude(term.slope) > 0;
}

}  // namespace

Equation::Equation(Space space, std::vector<Term> terms, std::vector<Beat> beats,
                   std::vector<Turn> turns)
    : space_(std::move(space)),
      terms_(std::move(terms)),
      beats_(std::move(beats)),
      turns_(std::move(turns)),
      nonlinearity_{Products(space_.channels()), {}},
      linearisation_{Products(space_.channels()), {}} {
  std::vector<Term> others;
  std::vector<std::vector<EvenTerm>> linear(space_.channels() / kParts);
  for (Term& term : terms_) {
    check_form(term);
    std::sort(term.factors.begin(), term.factors.end());
    linear.resize(std::max(count(linear), term.target + 1));
    if (const std::optional<Index> order = symbol_order(term)) {
      linear[term.target].push_back({*order, term.coefficient, term.slope});
      has_parameter_ = has_parameter_ || magnitude(term.slope) > 0;
    } else {
      others.push_back(term);
    }
  }
  for (const std::vector<EvenTerm>& own : linear) {
    const Symbol& symbol = symbols_.emplace_back(space_.dimension(), own);
    require(symbol.order() >= 2, "each component needs a linear term of even order");
    require(symbol.damps(),
            "the highest derivative does not damp for every value of its coefficient");
    order_ = std::max(order_, symbol.order());
  }
  for (const Term& term : others) {
    check_and_measure(term);
    add_term(term, false);
  }
  partners_.assign(symbols_.size(), -1);
  for (const Turn& turn : turns_) add_turn(turn);
  has_parameter_ = has_parameter_ || nonlinearity_.has_slope;
}

void Equation::check_form(const Term& term) const {
  const auto in_range = [](int value, int least, int most) {
    return least <= value && value <= most;
  };
  const auto fits = [&](const Index& pair, int least, int most) {
    return in_range(pair.x, least, most) && in_range(pair.y, least, most) &&
           (space_.dimension() == 2 || pair.y == 0);
  };
  bool well_formed = in_range(term.target, 0, kMaxComponents - 1) &&
                     fits(term.outer, 0, kMaxOrder) && count(term.factors) <= kMaxDegree &&
                     fits(term.wave, -kMaxWave, kMaxWave) && term.beat < count(beats_);
  for (const auto& [component, inner] : term.factors) {
    well_formed = well_formed && in_range(component, 0, kMaxComponents - 1) &&
                  fits(inner.order, 0, 2 * kMaxOrder) &&
                  in_range(inner.inverse, -1, space_.inverses() - 1) &&
                  term.outer.total() + space_.order(inner) <= kMaxOrder;
  }
  require(well_formed, "a term is malformed, or past a limit");
}

void Equation::check_and_measure(const Term& term) {
  const int degree = count(term.factors);
  const int order = symbols_[term.target].order();
  int derivatives = term.outer.total();
  for (const auto& [component, operation] : term.factors) {
    require(component < count(symbols_), "a term has a component with no equation");
    const bool may_equal = is_constant_and_linear(term) && symbols_[component].order() == order;
    const int inner = std::max(space_.order(operation), 0);
    require(term.outer.total() + inner < order + (may_equal ? 1 : 0),
            "a term must have a lower order than the linear part");
    derivatives += inner;
    if (degree >= 2) highest_factor_ = std::max(highest_factor_, inner);
  }
  geometric_ =
      geometric_ && (degree < 2 || (space_.dimension() == 1 && derivatives + degree - 1 <= order));
  degree_ = std::max(degree_, degree);
  if (degree == 0) forced_ = std::max(forced_, wavenumber_of(term.wave));
  if (degree == 1 && !(term.wave == Index{})) spreading_degree_ = 1;
}

void Equation::add_turn(const Turn& turn) {
  const auto& [first, second, coefficient, slope, in_y] = turn;
  for (const auto& [own, other] : {std::pair(first, second), std::pair(second, first)}) {
    require(own >= 0 && own < count(symbols_) && own != other &&
                (partners_[own] < 0 || partners_[own] == other),
            "a component may turn with one other only");
    partners_[own] = other;
  }
  const int order = symbols_[first].order();
  require(order == symbols_[second].order(), "the components of a turn differ in order");
  require(in_y >= 0 && in_y % 2 == 0 && in_y <= (space_.dimension() - 1) * order,
          "a turn is malformed");
  const Operator derivative{{order - in_y, in_y}};
  add_term({first, -coefficient, -slope, {}, {{second, derivative}}, {}}, true);
  add_term({second, coefficient, slope, {}, {{first, derivative}}, {}}, true);
}

void Equation::add_term(const Term& term, bool turning) {
  const Parts value = nonlinearity_.products.of(space_, term.factors, term.wave);
  for (int part = 0; part < kParts; ++part) {
    add_summand(nonlinearity_, space_, {{0, 0, term.outer, {}}, turning, {}}, term, value[part],
                part);
  }
  for (auto at = term.factors.begin(); at != term.factors.end();) {
    const auto next = std::upper_bound(at, term.factors.end(), *at);
    const auto [component, inner] = *at;
    Term rest = term;
    rest.coefficient *= static_cast<double>(next - at);
    rest.slope *= static_cast<double>(next - at);
    rest.factors.erase(rest.factors.begin() + (at - term.factors.begin()));
    const Parts multiplier = linearisation_.products.of(space_, rest.factors, term.wave);
    for (int own = 0; own < kParts; ++own) {
      const int source = channel_of(component, own);
      const int derived = own ^ inner.order.parity();
      for (int part = 0; part < kParts && space_.has(source); ++part) {
        Signed factor = multiplier[part];
        factor.sign *= sign_of_derivative(own, inner.order) * sign_of(part & derived);
        add_summand(linearisation_, space_, {{0, source, term.outer, inner}, turning, {}}, rest,
                    factor, part ^ derived);
      }
    }
    at = next;
  }
}

bool Equation::is_advective() const {
  bool advects = false;
  for (const Sum& sum : linearisation_.sums) {
    const auto& [target, source, outer, inner] = sum.operation;
    const int order = outer.total() + std::max(space_.order(inner), 0);
    const int own = symbols_[target / kParts].order();
    if (order >= own || 2 * order > own + symbols_[source / kParts].order()) return false;
    advects = advects || transports(sum.operation);
  }
  return advects && space_.dimension() == 2;
}

Intervals Equation::beats_at(const Interval& time) const {
  Intervals values;
  for (const auto& [frequency, sine] : beats_) {
    values.push_back(sine ? sin_turns(frequency * time) : cos_turns(frequency * time));
  }
  return values;
}

}  // namespace kscap
