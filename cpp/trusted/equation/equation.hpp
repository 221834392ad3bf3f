// A system a' = λ(θ)∘a + N(t, θ, a) in the coordinates of a space (docs/method/equation.md).
//
// The constructor checks that each component's highest derivative damps for every θ ∈ [-1, 1], and
// that N has lower order. The caller must know that the equation keeps the space. An interval
// coefficient stands for any one real number inside it.
#pragma once

#include <utility>
#include <vector>

#include "equation/products.hpp"

namespace kscap {

// Adds (coefficient + θ·slope)·beat(t)·∂^outer(wave(x)·Π factors) to the equation of `target`.
struct Term {
  int target = 0;
  Interval coefficient, slope;
  Index outer;
  std::vector<Factor> factors;
  Index wave;     // as in wave_series
  int beat = -1;  // an index into the beats, if it is not negative
};

// cos or sin of 2π·frequency·t.
struct Beat {
  Interval frequency;
  bool sine = false;
};

// Adds -c·D second to the equation of `first`, and c·D first to that of `second`, where
// c = coefficient + θ·slope. The derivative D has their order, of which the even `in_y` is in y.
struct Turn {
  int first = 0, second = 0;
  Interval coefficient, slope;
  int in_y = 0;
};

// (coefficient + θ·slope)·beat(t) times a node of a program, with the powers of i folded in.
struct Summand {
  Interval coefficient, slope;
  int beat, node;
};
// Picks N at θ = 0, or its derivative in θ.
using Weight = Interval Summand::*;

// In N it adds k^outer·(Σ summands)_k to the target. In DN the sum is the multiplier.
struct Sum {
  Multiplication operation;
  bool turning;  // whether it belongs to a turn
  std::vector<Summand> summands;

  // The sum of `term(summand)`.
  template <class Term>
  [[nodiscard]] auto of(const Term& term) const {
    auto total = term(summands.front());
    for (int i = 1; i < count(summands); ++i) total = add(std::move(total), term(summands[i]));
    return total;
  }
  // `beats` has the values of the beats for each state.
  template <class Sequence>
  [[nodiscard]] Sequence at(const List<Sequence>& values, const std::vector<Intervals>& beats,
                            const Batch& batch, Weight weight = &Summand::coefficient) const {
    return of([&](const Summand& one) {
      if (one.beat < 0) return scale(values[one.node], one.*weight);
      Intervals factors(batch.lanes, one.*weight);
      for (int lane = 0; lane < batch.lanes; ++lane) factors[lane] *= beats[batch[lane]][one.beat];
      return scale(values[one.node], factors);
    });
  }
};

// N, or DN.
struct Formula {
  Products products;
  std::vector<Sum> sums;
  bool has_slope = false;

  // The nodes of the program, from `channel`, a function that gives each channel of the space.
  template <class Channel>
  [[nodiscard]] auto values(const Space& space, const Channel& channel, int length,
                            int lanes = 1) const {
    List<decltype(channel(0))> nodes;
    nodes.reserve(products.nodes());
    nodes.resize(space.channels());
    for (int i = 0; i < space.channels(); ++i) {
      if (space.has(i)) nodes[i] = channel(i);
    }
    products.evaluate(space, nodes, length, lanes);
    return nodes;
  }
  // About the multiply-adds of that, or of assembling a matrix from the sums, whichever is more.
  [[nodiscard]] double work(const Space& space, int modes) const {
    const Index size = space.square(space.wavenumber(modes));
    return 4.0 * count(sums) * size.x * size.y * size.x * size.y;
  }
};

class Equation {
 public:
  // Must be called inside `upward`.
  Equation(Space space, std::vector<Term> terms, std::vector<Beat> beats, std::vector<Turn> turns);

  [[nodiscard]] const Space& space() const { return space_; }
  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }
  [[nodiscard]] const std::vector<Symbol>& symbols() const { return symbols_; }
  [[nodiscard]] const std::vector<Beat>& beats() const { return beats_; }
  [[nodiscard]] const std::vector<Turn>& turns() const { return turns_; }
  // The other component of a component's turns, or -1.
  [[nodiscard]] int partner(int component) const { return partners_[component]; }
  [[nodiscard]] const Formula& nonlinearity() const { return nonlinearity_; }
  [[nodiscard]] const Formula& linearisation() const { return linearisation_; }

  // The highest order of a component, and the highest degree of a term.
  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] int degree() const { return degree_; }
  // 1 or 2: no term of lower degree carries explicit modes into the tail.
  [[nodiscard]] int spreading_degree() const { return spreading_degree_; }
  // The largest wavenumber of a term of degree 0, or -1.
  [[nodiscard]] int forced() const { return forced_; }
  [[nodiscard]] bool has_parameter() const { return has_parameter_; }
  // Whether it is in the plane, transports a component, and has nothing of top order in N.
  [[nodiscard]] bool is_advective() const;
  // A power of k with which the tail's bounds close (docs/method/tails.md, "Closure").
  [[nodiscard]] int tail_power() const {
    return geometric_ ? 0 : highest_factor_ + space_.dimension() + 1;
  }

  // Encloses the beats at every time in `time`.
  [[nodiscard]] Intervals beats_at(const Interval& time) const;

 private:
  void check_form(const Term& term) const;
  void add_turn(const Turn& turn);
  void check_and_measure(const Term& term);
  void add_term(const Term& term, bool turning);

  Space space_;
  std::vector<Term> terms_;
  std::vector<Symbol> symbols_;
  std::vector<Beat> beats_;
  std::vector<Turn> turns_;
  std::vector<int> partners_;
  Formula nonlinearity_, linearisation_;
  int order_ = 0;
  int degree_ = 1;
  int spreading_degree_ = 2;
  int forced_ = -1;
  int highest_factor_ = 0;
  bool geometric_ = true;
  bool has_parameter_ = false;
};

}  // namespace kscap
