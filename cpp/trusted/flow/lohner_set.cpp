#include "flow/lohner_set.hpp"

#include <algorithm>

#include "interval/elementary.hpp"

namespace kscap {
namespace {

// Writes out the tail of a profile up to `modes`.
Matrix lengthened(const Matrix& profile, const TailShape& shape, int modes, const Space& space) {
  const int old_modes = profile.rows() - 1;
  const Matrix tail = profile.block(old_modes, 1, profile.columns());
  Matrix result = profile.with_rows(modes + 1);
  for (int i = old_modes; i < modes; ++i) result.place(i, 0, space.weight(shape, i) * tail);
  result.place(modes, 0, tail);
  return result;
}

// A profile of `rows` explicit modes that is zero but for its tail.
Matrix tail_profile(int rows, double constant) {
  Matrix profile(rows + 1, 1);
  profile[rows][0] = constant;
  return profile;
}

// Adds to e something with a profile whose tail is zero.
void widen(Bundle& bundle, const Matrix& profile) {
  bundle.box += profile;
  if (bundle.energy) bundle.energy->sizes += bundle.energy->norm.of_modes(profile);
}

// About the size at s = 0, where a family's proposal is collocated. It serves the step control.
Matrix size_in_the_middle(const Curved& matrix) {
  Matrix value = matrix.head;
  for (int i = 2; i <= matrix.degree(); i += 2) value += (i % 4 == 0 ? 1 : -1) * matrix.term(i);
  return abs(std::move(value));
}

}  // namespace

void check(const InitialSet& set) {
  const int modes = set.centre.rows();
  require(modes > 0 && set.frame.rows() == modes && set.drift.rows() == modes &&
              set.frame.columns() == count(set.radii),
          "the parts of the initial set differ in size");
  require(
      std::all_of(set.radii.begin(), set.radii.end(), [](double radius) { return radius >= 0; }),
      "a radius is negative");
  require(std::isfinite(set.tail) && set.tail >= 0 && set.shape.decay > 1 && set.shape.decay <= 2 &&
              set.shape.power >= 0,
          "the tail is malformed");
}

LohnerSet starting_set(const InitialSet& initial, const std::optional<Ball>& directions,
                       const Matrix& leading, const Equation& equation) {
  const Space& space = equation.space();
  const int given = initial.centre.rows();
  const int modes = space.whole(std::max(given, directions ? directions->rows() : 0));
  const int near = directions ? directions->columns() : 0;
  const int spanned = initial.frame.columns() + 1;
  const int size = 1 + near + spanned;
  Ball basis(modes, size);
  basis.mid.place(0, 0, leading);
  basis.place(0, 1 + near, initial.frame);
  basis.place(0, size - 1, initial.drift);

  Vector radii = initial.radii;
  radii.push_back(1);
  std::vector<Bundle> bundles{
      {Matrix(size, spanned), Matrix::of_column(radii), Matrix(size, 1),
       lengthened(tail_profile(given, initial.tail), initial.shape, modes, space), initial.shape}};
  bundles.back().shape.head.place(1 + near, 0, Matrix::identity(spanned, spanned));
  if (directions) {
    basis.place(0, 1, *directions);
    const int columns = initial.bends.empty() ? near : near + 1;
    Matrix shape(size, columns);
    shape.place(1, 0, Matrix::identity(near, near));
    if (columns > near) shape[size - 1][near] = 1;
    bundles.push_back({std::move(shape), Matrix::identity(columns, columns), Matrix(size, columns),
                       Matrix(modes + 1, columns), initial.shape});
    bundles.push_back({Matrix(size, 0),
                       Matrix(0, 1),
                       Matrix(size, 1),
                       lengthened(tail_profile(directions->rows(), 1), {}, modes, space),
                       {}});
  }
  for (Bundle& bundle : bundles) {
    if (!equation.turns().empty()) bundle.box[modes][0] *= kRootOfTwo;
  }
  Model centre(initial.centre.with_rows(modes));
  for (const Matrix& bend : initial.bends) centre.mid.bends.push_back(bend.with_rows(modes));
  return absorb(centre, std::move(basis), std::move(bundles), space, count(initial.bends));
}

LohnerSet with_modes(LohnerSet set, int modes) {
  for (Bundle& bundle : set.bundles) {
    bundle.box = lengthened(bundle.box, bundle.tail, modes, *set.space);
    if (bundle.energy) bundle.energy->norm = bundle.energy->norm.lengthened(*set.space, modes);
  }
  set.centre = set.centre.with_rows(modes);
  set.basis = set.basis.with_rows(modes);
  return set;
}

Enclosure with_modes(const Enclosure& set, int modes, const Space& space) {
  Enclosure result{set.modes.with_rows(modes), set.tail, set.shape};
  const Matrix profile = tail_profile(set.modes.rows(), set.tail);
  result.modes.rad += lengthened(profile, set.shape, modes, space).with_rows(modes);
  return result;
}

Rebased rebase(const LohnerSet& set, const Model& centre, const Model& basis,
               const std::vector<int>& rows, const Matrix& rotation) {
  const int modes = set.modes();
  const int leading = rotation.rows();
  const int size = basis.mid.columns();
  const int old_size = set.basis.columns();
  // Any matrix would be valid here, but for its last row when that carries θ.
  Curved transition = set.basis.mapped([&](const Matrix& term) {
    Matrix rotated = (rotation * term.rows_at(rows)).with_rows(size);
    for (int i = 0; size > leading && i < leading; ++i) rotated[i][old_size - 1] = 0;
    return rotated;
  });
  if (size > leading) transition.head[leading][old_size - 1] = 1;
  const std::vector<int> moved = set.has_energy() ? std::vector<int>() : rows;
  const Curved projection = rotation.block(0, size, count(moved));
  const Model shift = set.centre - centre;
  const Model gap = set.basis - basis * transition;
  const Matrix mismatch = magnitude(gap).with_rows(modes + 1);
  Curved chosen = Matrix(modes, count(moved));
  for (int i = 0; i < count(moved); ++i) chosen.head[moved[i]][i] = 1;
  const Matrix leak = magnitude(chosen - basis * projection);
  const Matrix transition_size = abs(transition);
  const Matrix projection_size = abs(projection);

  Rebased result;
  for (const Bundle& old : set.bundles) {
    const Matrix leading_box = old.box.rows_at(moved);
    Model shape = truncated(enclose_product(transition, old.shape), set.degree);
    Matrix radii = transition_size * old.radii;
    add_product(radii, shape.rad, old.weights);
    add_product(radii, projection_size, leading_box);

    Matrix jump = mismatch * old.coordinate_size();
    const bool is_state = result.bundles.empty();
    if (is_state) jump += magnitude(shift).with_rows(modes + 1);
    Matrix box = old.box;
    for (const int row : moved) std::fill_n(box[row], box.columns(), 0.0);
    add_product(box, leak, leading_box);
    result.bundles.push_back({std::move(shape.mid), old.weights, std::move(radii), std::move(box),
                              old.tail, old.energy});
    widen(result.bundles.back(), jump);
    if (set.degree > 0) {
      jump = size_in_the_middle(gap.mid) * (size_in_the_middle(old.shape) * old.weights);
      if (is_state) jump += size_in_the_middle(shift.mid);
      jump = jump.with_rows(modes + 1);
    }
    result.jumps.push_back(std::move(jump));
  }
  return result;
}

LohnerSet absorb(const Model& centre, const Model& basis, std::vector<Bundle> bundles,
                 const Space& space, int degree) {
  const int rows = centre.rad.rows() + 1;
  const Matrix radii = basis.rad.with_rows(rows);
  for (Bundle& bundle : bundles) widen(bundle, radii * bundle.coordinate_size());
  widen(bundles[LohnerSet::kState], centre.rad.with_rows(rows));
  return {centre.mid, basis.mid, std::move(bundles), &space, degree};
}

}  // namespace kscap
