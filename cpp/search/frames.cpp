#include "search/frames.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "interval/elementary.hpp"
#include "interval/rounding.hpp"
#include "search/galerkin.hpp"

namespace kscap {
namespace {

// The Qᵀ of a QR factorisation of a square matrix, singular or not, by Householder reflections.
Matrix triangulating_rotation(const Matrix& matrix) {
  const int size = matrix.rows();
  Matrix both = matrix.block(0, size, 2 * size);
  both.place(0, size, Matrix::identity(size, size));
  for (int pivot = 0; pivot + 1 < size; ++pivot) {
    Vector mirror = both.column(pivot);
    mirror.erase(mirror.begin(), mirror.begin() + pivot);
    const double scale = largest_magnitude(mirror);
    if (!(scale > 1e-250)) continue;
    for (double& entry : mirror) entry /= scale;
    const double norm =
        std::sqrt(std::inner_product(mirror.begin(), mirror.end(), mirror.begin(), 0.0));
    const double factor = -1 / (norm * (norm + std::abs(mirror[0])));
    mirror[0] += std::copysign(norm, mirror[0]);
    Vector overlap(both.stride());
    accumulate({overlap.data(), 0, mirror.data(), 0, 1, both[pivot], both.stride(), 1,
                both.stride(), size - pivot});
    for (double& entry : overlap) entry *= factor;
    accumulate({both[pivot], both.stride(), mirror.data(), 1, 0, overlap.data(), 0, size - pivot,
                both.stride(), 1});
  }
  return both.transposed().block(size, size, size).transposed();
}

Matrix first_columns(const Matrix& basis, int size, bool drift) {
  return basis.block(0, basis.rows(), basis.columns() - (drift ? 1 : 0))
      .block(0, basis.rows(), size);
}

// The columns S with S·triangle = basis, as far as they are of moderate size.
Matrix continued_columns(const Matrix& basis, const Matrix& triangle) {
  const Matrix factors = -triangle.transposed();
  Matrix columns = basis.transposed();
  for (int j = 0; j < columns.rows(); ++j) {
    double* column = columns[j];
    accumulate({column, 0, factors[j], 0, 1, columns[0], columns.stride(), 1, columns.stride(), j});
    double size = 0;
    for (int i = 0; i < columns.columns(); ++i) size = std::max(size, std::abs(column[i]));
    const double factor =
        size < 2 * std::abs(triangle[j][j]) && size > kFloor ? 1 / triangle[j][j] : 0;
    for (int i = 0; i < columns.columns(); ++i) column[i] *= factor;
  }
  return columns.transposed();
}

// Orthonormal rows, which are kept as columns too.
struct Orthonormal {
  Matrix rows, columns;
  int size = 0;

  void remove_from(double* vector) const {
    Vector overlap(columns.stride());
    accumulate({overlap.data(), 0, vector, 0, 1, columns[0], columns.stride(), 1, padded(size),
                columns.rows()});
    for (double& entry : overlap) entry = -entry;
    accumulate({vector, 0, overlap.data(), 0, 1, rows[0], rows.stride(), 1, rows.stride(), size});
  }
  void append(const double* vector, double factor) {
    for (int i = 0; i < rows.columns(); ++i) columns[i][size] = rows[size][i] = factor * vector[i];
    ++size;
  }
};

}  // namespace

Matrix flow_direction(const Equation& equation, const InitialSet& initial, int rows, double time) {
  const Vector centre = initial.centre.mid.column(0);
  const Spectrum spectrum(equation, count(centre));
  const Space& space = equation.space();
  return nearest([&] {
    const Vector field = approximate_field(equation, spectrum, centre, time);
    const double size = largest_magnitude(field);
    bool smooth = all_finite(field) && size > 1e-6 * largest_magnitude(centre) + kFloor;
    for (int i = 0; smooth && i < std::min(rows, count(field)); ++i) {
      const int past = std::max(space.wavenumber(i) - space.wavenumber(0) - 8, 0);
      smooth = std::abs(field[i]) * power_up(initial.shape.decay, past) <= size;
    }
    return smooth ? 1 / size * Matrix::of_column(field).with_rows(rows) : Matrix(rows, 1);
  });
}

Matrix first_basis(const Equation& equation, const Spectrum& spectrum, const Matrix& basis) {
  if (count(equation.symbols()) == 1) return basis;
  constexpr int kKept = 4;  // the flow, and the directions that the caller put first
  const int modes = spectrum.modes();
  const int last = basis.columns() - 1;
  std::vector<int> order(modes);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int i, int j) { return spectrum.rate[i] > spectrum.rate[j]; });
  const int kept = std::min({kKept, last, modes});
  Matrix sorted = basis.block(0, modes, kept).block(0, modes, modes + 1);
  for (int j = kept; j < modes; ++j) sorted[order[j]][j] = 1;
  sorted.place(0, modes, Matrix::of_column(basis.column(last)));
  return sorted;
}

Matrix frame_rotation(const Matrix& basis, const std::vector<int>& leading, bool drift) {
  return triangulating_rotation(first_columns(basis, count(leading), drift).rows_at(leading));
}

Matrix frame_start(const Matrix& basis, const std::vector<int>& leading, const Matrix& rotation,
                   bool drift, bool continued) {
  const int size = count(leading);
  Matrix start(basis.rows(), drift ? size + 1 : size);
  if (continued) {
    const Matrix old = first_columns(basis, size, drift);
    const Matrix square = old.rows_at(leading);
    // In a family, `rotation` is that of another member.
    const Matrix own = triangulating_rotation(square);
    start.place(0, 0, continued_columns(old, own * square) * (own * rotation.transposed()));
  }
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) start[leading[i]][j] = rotation[j][i];
  }
  if (drift) start.place(0, size, Matrix::of_column(basis.column(basis.columns() - 1)));
  return start;
}

Span spanning_frame(const LohnerSet& set, const Vector& budgets, bool drift) {
  constexpr double kNegligible = 0.02;  // of a budget
  const int modes = set.modes();
  const Matrix& basis = set.basis.flat();
  Matrix old = first_columns(basis, basis.columns() - (drift ? 1 : 0), drift).transposed();
  // How much an error in each mode of each column counts, for each bundle.
  std::vector<Vector> shares;
  for (int index = 0; index < count(budgets); ++index) {
    const Matrix sizes = set.bundles[index].coordinate_size();
    Vector& own = shares.emplace_back();
    for (int j = 0; j < old.rows(); ++j) {
      own.push_back(*std::max_element(sizes[j], sizes[j] + sizes.columns()) / budgets[index]);
    }
  }
  const auto importance = [&](int j) {
    double largest = 0;
    for (int index = 0; index < count(budgets); ++index) {
      const Vector& squares = set.bundles[index].energy.value().norm.squares;
      double total = 0;
      for (int i = 0; i < modes; ++i) total += squares[i] * old[j][i] * old[j][i];
      largest = std::max(largest, std::sqrt(total) * shares[index][j]);
    }
    return largest;
  };
  std::vector<std::pair<double, int>> order;
  order.reserve(old.rows());
  for (int j = 0; j < old.rows(); ++j) order.emplace_back(-importance(j), j);
  std::sort(order.begin(), order.end());

  const int most = std::clamp(old.rows(), 1, modes);
  Orthonormal found{Matrix(most, modes), Matrix(modes, most)};
  Vector scales;
  for (const auto& [negated, j] : order) {
    if (-negated < kNegligible || found.size == most) break;
    found.remove_from(old[j]);
    const double left = importance(j);
    if (left < std::max(kNegligible, -1e-13 * negated)) continue;
    if (left < -0.5 * negated) found.remove_from(old[j]);
    found.append(old[j], 1 / std::sqrt(std::inner_product(old[j], old[j] + modes, old[j], 0.0)));
    // The columns that matter less are shorter, so that they are solved less accurately.
    scales.push_back(std::clamp(left / -order.front().first, 1e-12, 1.0));
  }
  const int size = std::max(found.size, 1);
  scales.resize(size, 1);
  const Matrix rows = found.rows.with_rows(size);
  Matrix start = scale_rows(scales, rows).transposed().block(0, modes, drift ? size + 1 : size);
  if (drift) start.place(0, size, Matrix::of_column(basis.column(basis.columns() - 1)));
  for (double& scale : scales) scale = 1 / scale;
  return {std::move(start), scale_rows(scales, rows)};
}

}  // namespace kscap
