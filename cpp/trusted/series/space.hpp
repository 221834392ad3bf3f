// The coordinates of a space of real periodic functions (docs/method/equation.md, "Spaces").
//
// A component is a sum of *channels*: real sequences that are even or odd in each index. A
// coordinate is the common value, up to signs, of some entries of channels with one wavenumber. A
// vector lists the coordinates by wavenumber, and its indices are called rows.
#pragma once

#include <memory>
#include <tuple>
#include <vector>

#include "series/symbol.hpp"
#include "series/tail.hpp"

namespace kscap {

// The longest vector that any space allows.
constexpr int kMaxModes = 4096;
constexpr int kMaxComponents = 16;

// A part is the parity of its channel.
constexpr int kParts = 4;
constexpr int channel_of(int component, int part) { return kParts * component + part; }

// At `k` a channel equals `sign` times the coordinate `row`.
struct Place {
  int row;
  Index k;
  int wavenumber;
  double sign;
};

// Multiplies mode k by k.x^order.x·k.y^order.y, and by the inverse with that number, if any.
struct Operator {
  Index order;
  int inverse = -1;

  [[nodiscard]] auto key() const { return std::tuple(order.x, order.y, inverse); }
};

// v ↦ k^outer·(multiplier ∗ inner(v))_k, from the channel `source` to the channel `target`.
struct Multiplication {
  int target, source;
  Index outer;
  Operator inner;
};

// Whether it is a derivative of first order that is advected: from a component to itself.
inline bool transports(const Multiplication& operation) {
  return operation.target / kParts == operation.source / kParts && operation.inner.inverse < 0 &&
         operation.outer.total() + operation.inner.order.total() == 1;
}

// Consecutive states that are evaluated together, one in each lane of a series. Those from `end` on
// repeat the last.
struct Batch {
  int first = 0, lanes = 1, end = 1;

  int operator[](int lane) const { return std::min(first + lane, end - 1); }
  // The lanes that repeat none.
  [[nodiscard]] int used() const { return std::min(lanes, end - first); }
};

class Space {
 public:
  struct Entry {
    int row, component, part;
    Index k;
    int sign;
  };
  // The entries are in the order of their rows. The first of a row has the sign 1, and *represents*
  // it. They go on for a whole wavenumber past the longest vector, which has `limit` rows.
  Space(int dimension, int limit, const std::vector<Entry>& entries);
  // Adds the inverse of an operator that damps. Must be called inside `upward`.
  void add_inverse(const Symbol& symbol);

  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] int limit() const { return limit_; }
  [[nodiscard]] int channels() const { return count(places_); }
  [[nodiscard]] bool has(int channel) const {
    return channel < channels() && !places_[channel].empty();
  }
  // The most entries of a coordinate.
  [[nodiscard]] int multiplicity() const { return multiplicity_; }
  // Where a channel occurs, and where it represents its coordinate, by increasing row.
  [[nodiscard]] const std::vector<Place>& places(int channel) const { return places_[channel]; }
  [[nodiscard]] const std::vector<Place>& rows(int channel) const { return rows_[channel]; }

  [[nodiscard]] int wavenumber(int row) const { return wavenumbers_.at(row); }
  // The number of entries of all channels, over all wavevectors, that equal ± a coordinate.
  [[nodiscard]] int mass(int row) const { return masses_[row]; }
  // Throws BadInput unless a caller may give a vector of that length.
  void check_length(int modes) const;
  // The least length from `modes` on that ends with a wavenumber and has those of k = 0.
  [[nodiscard]] int whole(int modes) const;
  // Bound the weight t of a tail at a row, and its reciprocal.
  [[nodiscard]] double weight(const TailShape& shape, int row) const {
    return shape.weight(wavenumber(row));
  }
  [[nodiscard]] double inverse_weight(const TailShape& shape, int row) const {
    return shape.inverse_weight(wavenumber(row));
  }
  // The tail that equals constant·t(k) past the first `modes` coordinates.
  [[nodiscard]] Tail tail(double constant, const TailShape& shape, int modes) const {
    return Tail::of_shape(constant, shape, wavenumber(modes), dimension_);
  }

  // Short series fill the vector unit better side by side than one at a time.
  [[nodiscard]] List<Batch> batches(int states) const;
  // A channel of the states whose first `modes` coordinates are the rows of `values`, and a bound
  // on it from bounds on them.
  [[nodiscard]] Series series(int channel, const Matrix& values, int modes,
                              const Batch& batch = {}) const;
  [[nodiscard]] Series bounds(int channel, const Matrix& sizes, int modes,
                              const Batch& batch = {}) const;
  // The size of a series that holds all wavenumbers below `end`.
  [[nodiscard]] Index square(int end) const { return {end, dimension_ == 1 ? 1 : end}; }

  // `factors` encloses 1/λ_k at each k of the space, and `error` bounds its relative radii.
  struct Inverse {
    Symbol symbol;
    BallSeries factors;
    double error;
  };
  [[nodiscard]] int inverses() const { return count(inverses_); }
  [[nodiscard]] const Inverse& inverse(int index) const { return *inverses_.at(index); }
  [[nodiscard]] int order(const Operator& operation) const;
  // Bound the factor by which an operator multiplies a mode, and a tail that is zero before its
  // start. From there on the inverses must damp.
  [[nodiscard]] double factor(const Operator& operation, const Index& k) const;
  [[nodiscard]] Tail applied(const Operator& operation, const Tail& tail) const;

  // Adds the matrix of `operation` on the first `modes` coordinates. With `absolute` every sign is
  // +, which bounds it for all multipliers within the given one. The matrices of a multiplier's
  // lanes are interleaved within each row.
  void add_multiplication(Matrix& matrix, int modes, const Series& multiplier,
                          const Multiplication& operation, bool absolute) const;

 private:
  [[nodiscard]] int length(int modes) const;

  int dimension_, limit_;
  std::vector<int> wavenumbers_, masses_;
  std::vector<std::vector<Place>> places_, rows_;
  std::vector<std::shared_ptr<const Inverse>> inverses_;
  int multiplicity_ = 1;
};

}  // namespace kscap
