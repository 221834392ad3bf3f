#include "equation/coupling.hpp"

#include <algorithm>

#include "interval/elementary.hpp"

namespace kscap {
namespace {

// For each wavenumber below `start`, bounds h ∗ f at its wavevectors. `radial` has the values of f
// by wavenumber.
Vector across(const Series& head, const Vector& radial, int start, int dimension) {
  if (dimension == 1) return multiply(head, {radial}, start).entries;
  const Vector rings = ring_sums(head);
  Vector result(start);
  for (int l = 0; l < count(rings); ++l) {
    double largest = 0;
    for (int k = 0; k < start; ++k) {
      largest = std::max({largest, radial[l + k], radial[std::abs(l - k)]});
      result[k] += rings[l] * largest;
    }
  }
  return result;
}

// For each wavenumber i below `start`, bounds over all k the product of `radial` at k and the sum
// of h_{k-l} over the wavevectors l of i.
Vector from_rings(const Series& head, const Vector& radial, int start) {
  Vector beyond = ring_sums(head);
  for (int l = count(beyond) - 2; l >= 0; --l) beyond[l] += beyond[l + 1];
  Vector result(start);
  for (int i = 0; i < start; ++i) {
    for (int l = 0; l < count(beyond); ++l) {
      result[i] = std::max(result[i], beyond[l] * radial[i + l]);
    }
  }
  return result;
}

[[noreturn]] void refuse_power(const Equation& equation, const TailShape& shape) {
  throw BadInput(message("this equation's bounds do not close on a tail of power ", shape.power,
                         "; give the tail the power ", equation.tail_power()));
}

}  // namespace

Multipliers::Multipliers(const Equation& equation, const Spectrum& spectrum, const Matrix& size,
                         const Matrix& deviation, const TailShape& shape, bool of_slope)
    : equation_(&equation), spectrum_(&spectrum) {
  const Space& space = equation.space();
  const Formula& formula = equation.linearisation();
  const int modes = spectrum.modes();
  const int start = space.wavenumber(modes);
  const Matrix sizes = size.transposed();
  const Matrix deviations = deviation.transposed();
  if (space.dimension() == 2 && deviation[modes][0] > 0 && shape.power < equation.tail_power()) {
    refuse_power(equation, shape);
  }
  const auto channel = [&](int index) {
    return PerturbedMajorant{space.bounds(index, sizes, modes),
                             {space.bounds(index, deviations, modes),
                              space.tail(deviation[modes][0], shape, modes), start}};
  };
  const List<PerturbedMajorant> values = formula.values(space, channel, 0);
  if (formula.has_slope) spread_ = Matrix(modes + 1, modes + 1);
  for (const Sum& sum : formula.sums) {
    terms_.push_back(sum.of([&](const Summand& one) {
      return scale(values[one.node],
                   (of_slope ? 0 : magnitude(one.coefficient)) + magnitude(one.slope));
    }));
    if (!formula.has_slope) continue;
    const Series slope =
        sum.of([&](const Summand& one) { return scale(values[one.node], one.slope); }).base;
    space.add_multiplication(spread_, modes, slope, sum.operation, true);
  }
}

Coupling Multipliers::coupling(const TailShape& shape, bool with_turns, int spared) const {
  const int rows = spectrum_->modes() + 1;
  Coupling result{Matrix(rows, rows), Matrix(rows, rows), spread_};
  Matrix base_tails(equation_->space().channels(), rows);
  Matrix excess_tails = base_tails;
  for (int i = 0; i < count(terms_); ++i) {
    const Sum& sum = equation_->linearisation().sums[i];
    if (sum.turning && !with_turns) continue;
    add(result.base, base_tails, {terms_[i].base, {}, 0}, sum.operation, shape, spared);
    add(result.excess, excess_tails, terms_[i].excess, sum.operation, shape, spared);
  }
  merge(result.base, base_tails);
  merge(result.excess, excess_tails);
  return result;
}

// One row bounds those of all channels. In a turn it bounds the modulus of a pair of modes.
void Multipliers::merge(Matrix& matrix, const Matrix& tails) const {
  double* merged = matrix[spectrum_->modes()];
  for (int channel = 0; channel < tails.rows(); ++channel) {
    if (!equation_->space().has(channel)) continue;
    double damping = spectrum_->dampings[channel / kParts];
    double factor = 1;
    if (const int partner = equation_->partner(channel / kParts); partner >= 0) {
      damping = std::min(damping, spectrum_->dampings[partner]);
      factor = kRootOfTwo;
    }
    if (damping != spectrum_->damping) factor *= spectrum_->damping / damping;
    for (int i = 0; i < tails.columns(); ++i) {
      merged[i] = std::max(merged[i], factor * tails[channel][i]);
    }
  }
}

void Multipliers::add(Matrix& matrix, Matrix& tails, const Majorant& multiplier,
                      const Multiplication& operation, const TailShape& shape, int spared) const {
  const Space& space = equation_->space();
  const int modes = spectrum_->modes();
  const int start = space.wavenumber(modes);
  const int order = equation_->symbols()[operation.target / kParts].order() - spared;
  const int outer = operation.outer.total();
  const double outer_size = power_up(start, outer);
  const bool has_tail = multiplier.tail.constant > 0;
  const bool is_flat = space.dimension() == 1;

  const Series finite = multiplier.finite_part(2 * start);
  space.add_multiplication(matrix, modes, finite, operation, true);

  const int reach = start + finite.width() + finite.rows - 1;
  const Tail source = space.applied(operation.inner, space.tail(1, shape, modes));
  Vector target(reach);  // k^outer/(⟨k⟩^order·t(k)) in the tail
  double weight = outer_size * shape.inverse_weight(start);
  for (int k = start; k < reach; ++k) {
    target[k] = weight * bracket_power(k, start, outer + shape.power - order);
    weight *= shape.decay;
  }
  const Vector from_tail = across(finite, source.values(start, reach), start, space.dimension());
  const Vector to_tail =
      is_flat ? across(finite, target, start, 1) : from_rings(finite, target, start);
  const Tail normalised =
      space.applied(operation.inner, {1, -shape.power, shape.decay, start, space.dimension()});
  double tail_to_tail = outer_size * multiply(finite, normalised).constant;

  // The rest of the multiplier's tail.
  double remote_from_tail = 0;
  double remote_to_tail = 0;
  if (has_tail) {
    const int inner = std::max(space.order(operation.inner), 0);
    Tail remote = multiplier.tail;
    remote.growth += inner;
    remote_from_tail =
        power_up(2, inner) * shape.weight(start) * normalised.constant * remote.sum_from(2 * start);
    const Tail product = multiply(multiplier.tail, normalised);
    if (std::max(product.growth, multiplier.tail.growth) + outer > order - shape.power) {
      refuse_power(*equation_, shape);
    }
    tail_to_tail += outer_size * product.constant;
    remote_to_tail = outer_size * multiplier.tail.constant * power_up(start, shape.power);
  }

  for (const auto& [row, k, wavenumber, sign] : space.rows(operation.target)) {
    if (row >= modes) break;
    matrix[row][modes] +=
        space.factor({operation.outer}, k) * (from_tail[wavenumber] + remote_from_tail);
  }
  double* tail = tails[operation.target];
  Vector rings(is_flat ? 0 : start);
  for (const auto& [row, k, i, sign] : space.places(operation.source)) {
    if (row >= modes) break;
    double shifted = 0;
    if (has_tail) {
      const double rise = power_up(shape.decay, i);
      shifted = (is_flat ? rise + 1 : rise * std::max(kRingSize * i, 1)) *
                bracket_power(start + i, start, std::abs(multiplier.tail.growth));
    }
    const double gain = space.factor(operation.inner, k) * (to_tail[i] + remote_to_tail * shifted);
    if (is_flat) {
      tail[row] += gain;
    } else {
      rings[i] = std::max(rings[i], gain);
    }
  }
  for (int row = 0; !is_flat && row < modes; ++row) tail[row] += rings[space.wavenumber(row)];
  tail[modes] += tail_to_tail;
}

Matrix into_tail(const std::vector<int>& ring_ends, const Matrix& coupling,
                 const Matrix& profiles) {
  const int modes = coupling.rows() - 1;
  if (ring_ends.empty()) return coupling.block(modes, 1, profiles.rows()) * profiles;
  Matrix factors(1, count(ring_ends) + 1);
  Matrix largest(factors.columns(), profiles.columns());
  for (int row = 0, ring = 0; row < profiles.rows(); ++row) {
    if (ring < count(ring_ends) && row == ring_ends[ring]) ++ring;
    factors[0][ring] = std::max(factors[0][ring], coupling[modes][row]);
    std::transform(profiles[row], profiles[row] + profiles.columns(), largest[ring], largest[ring],
                   [](double x, double y) { return std::max(x, y); });
  }
  return factors * largest;
}

Matrix coupled(const std::vector<int>& ring_ends, const Matrix& coupling, const Matrix& profiles) {
  Matrix product = coupling * profiles;
  if (!ring_ends.empty()) {
    product.place(coupling.rows() - 1, 0, into_tail(ring_ends, coupling, profiles));
  }
  return product;
}

double tail_of_nonlinearity(const Equation& equation, const Spectrum& spectrum,
                            const Coupling& coupling, const Matrix& size) {
  // Euler's identity: a term of degree r is DN(a)a/r.
  return into_tail(spectrum.ring_ends, coupling.base, size)[0][0] / equation.spreading_degree();
}

}  // namespace kscap
