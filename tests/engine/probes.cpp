// Lets tests/engine call the parts of a step one by one. It is built only for the tests, and it
// trusts its caller with shapes. A probe reads named matrices and writes named matrices.
#include <algorithm>
#include <map>
#include <string>

#include "bindings/arrays.hpp"
#include "flow/energy.hpp"
#include "flow/section.hpp"
#include "search/weights.hpp"

namespace kscap::bindings {
namespace {

using Name = const std::string&;

Matrix row_of(const Vector& entries) { return Matrix::of_column(entries).transposed(); }

struct Inputs {
  std::map<std::string, Matrix> all;
  const Equation* equation;

  [[nodiscard]] const Matrix& matrix(Name name) const { return all.at(name); }
  [[nodiscard]] Vector vector(Name name) const { return matrix(name).column(0); }
  [[nodiscard]] double number(Name name, int index = 0) const { return vector(name).at(index); }
  [[nodiscard]] int integer(Name name, int index = 0) const {
    return static_cast<int>(number(name, index));
  }
  [[nodiscard]] Interval interval(Name name) const { return {number(name), number(name, 1)}; }
  [[nodiscard]] Ball ball(Name name) const {
    return {matrix(name + ".mid"), matrix(name + ".rad")};
  }
  [[nodiscard]] TailShape shape(Name name) const { return {number(name), integer(name, 1)}; }
  [[nodiscard]] Tail tail(Name name) const {
    return {number(name), integer(name, 1), number(name, 2), integer(name, 3),
            equation->space().dimension()};
  }
  [[nodiscard]] Series series(Name name) const {  // with a row of the matrix for each k.x
    Series result = Series::zeros({matrix(name).rows(), matrix(name).columns()});
    for_each_entry(result, [&](const Index& k, double& entry) { entry = matrix(name)[k.x][k.y]; });
    return result;
  }
  [[nodiscard]] Norm norm(Name name) const { return {vector(name), integer("growth")}; }
  [[nodiscard]] Polynomial polynomial(Name name) const {
    return {integer(name + ".rows"), integer(name + ".columns"), matrix(name + ".coefficients")};
  }
  [[nodiscard]] Interval time() const { return all.count("now") == 0 ? 0 : interval("now"); }
  [[nodiscard]] Proposal proposal() const {
    const Vector rows = vector("leading");
    return {number("length"),
            {polynomial("curve"), {}},
            {polynomial("frame"), {}},
            std::vector<int>(rows.begin(), rows.end()),
            matrix("rotation")};
  }
  [[nodiscard]] LohnerSet set(Name name) const {
    LohnerSet set{matrix(name + ".centre"), matrix(name + ".basis"), {}, &equation->space()};
    for (const char* bundle : {".state.", ".near.", ".far."}) {
      const std::string at = name + bundle;
      set.bundles.push_back({matrix(at + "shape"), matrix(at + "weights"), matrix(at + "radii"),
                             matrix(at + "box"), shape(at + "tail")});
      if (all.count("squares") == 0) continue;
      set.bundles.back().energy = {norm("squares"), matrix(at + "sizes")};
    }
    return set;
  }
};

struct Outputs {
  std::map<std::string, Matrix> all;

  void put(Name name, const Matrix& matrix) { all[name] = matrix; }
  void put(Name name, const Vector& entries) { put(name, Matrix::of_column(entries)); }
  void put(Name name, double number) { put(name, Vector{number}); }
  void put(Name name, const Interval& x) { put(name, Vector{x.lower(), x.upper()}); }
  void put(Name name, const Tail& x) { put(name, Vector{x.constant, 1.0 * x.growth}); }
  void put(Name name, const Ball& ball) {
    put(name + ".mid", ball.mid);
    put(name + ".rad", ball.rad);
  }
  void put(Name name, const Series& x) {
    all[name] = Matrix(x.width(), x.rows);
    for_each_entry(x, [&](const Index& k, double entry) { all[name][k.x][k.y] = entry; });
  }
  void put(Name name, const BallSeries& x) {
    put(name, Ball(Matrix::of_column(x.mid.entries), Matrix::of_column(x.rad.entries)));
  }
  void put(Name name, const std::vector<Bundle>& bundles) {
    auto bundle = bundles.begin();
    for (const char* part : {".state.", ".near.", ".far."}) {
      put(name + part + "shape", bundle->shape.flat());
      put(name + part + "radii", bundle->radii);
      if (bundle->energy) put(name + part + "sizes", bundle->energy->sizes);
      if (bundle->energy) put(name + part + "squares", bundle->energy->norm.squares);
      put(name + part + "box", (bundle++)->box);
    }
  }
  void put(Name name, const Image& image) {
    put(name + ".time", image.time);
    put(name + ".modes", image.state.modes);
    put(name + ".tails", Vector{image.state.tail, image.tail});
    put(name + ".offset", image.coordinates.offset);
    put(name + ".linear", image.coordinates.linear);
    if (!image.derivative) return;
    put(name + ".columns", image.derivative->columns);
    put(name + ".beyond", image.derivative->beyond);
  }
};

void balls(const Inputs& in, Outputs& out) {
  const Ball x = in.ball("x");
  const Ball y = in.ball("y");
  const Interval factor = in.interval("factor");
  out.put("sum", x + y);
  out.put("difference", x - y);
  out.put("multiple", factor * x);
  out.put("product", x * y);
  out.put("hull", hull(x, y));
  out.put("magnitude", magnitude(x));
  out.put("corner", x.at(0));
  out.put("factor", Ball::of_column({factor}));
  const auto series_of = [](const Ball& column) {
    BallSeries series = BallSeries::exactly({column.mid.column(0)});
    series.rad.entries = column.rad.column(0);
    return series;
  };
  const BallSeries u = series_of(x);
  const BallSeries v = series_of(y);
  out.put("series_difference", add(u, negated(v)));
  out.put("convolution", multiply(u, v, 2 * x.rows()));
  out.put("square", multiply(u, u, 2 * x.rows()));
  out.put("derivative", differentiate(u, {1}));
  out.put("scaled", scale(u, factor));
}

void tails(const Inputs& in, Outputs& out) {
  const Tail x = in.tail("x");
  const Tail y = in.tail("y");
  out.put("sum_from", x.sum_from(2 * x.start));
  out.put("supremum", x.supremum());
  out.put("with_head", multiply(in.series("head"), y));
  out.put("product", multiply(x, y));
}

void polynomials(const Inputs& in, Outputs& out) {
  const Polynomial polynomial = in.polynomial("polynomial");
  out.put("at", polynomial.at(in.interval("time")));
  out.put("mean_slope", polynomial.mean_slope(in.interval("time")));
  out.put("size", polynomial.size());
  out.put("slope_size", polynomial.slope_size());
}

void nodes(const Inputs& in, Outputs& out) {
  const Nodes table(in.integer("count"), in.integer("degree"));
  out.put("values", table.values);
  out.put("slopes", table.slopes);
  out.put("error", table.error);
  out.put("lebesgue", table.lebesgue);
}

void spectrum(const Inputs& in, Outputs& out) {
  const Spectrum split(*in.equation, in.integer("modes"));
  out.put("rate", split.rate);
  out.put("slope", split.slope);
  out.put("error", split.error);
  out.put("spread", split.spread);
  out.put("damping", split.damping);
  out.put("stiffness", split.stiffness);
  out.put("passive", tail_is_passive(*in.equation, split.modes()) ? 1.0 : 0.0);
}

void coupling(const Inputs& in, Outputs& out) {
  const Spectrum split(*in.equation, in.matrix("size").rows());
  const Multipliers multipliers(*in.equation, split, in.matrix("size"), in.matrix("deviation"),
                                in.shape("state"));
  const Coupling found =
      multipliers.coupling(in.shape("column"), false, static_cast<int>(in.all.count("squares")));
  out.put("spread", found.spread);
  out.put("base", found.base);
  out.put("excess", found.excess);
  if (in.all.count("profiles") > 0) {
    out.put("coupled", coupled(split.ring_ends, found.base, in.matrix("profiles")));
  }
  for (int i = 0; i < count(multipliers.terms()); ++i) {
    const auto& [base, excess] = multipliers.terms()[i];
    const auto& [target, source, outer, inner] = in.equation->linearisation().sums[i].operation;
    const std::vector<int> operation{target,        source,        outer.x,      outer.y,
                                     inner.order.x, inner.order.y, inner.inverse};
    out.put(message(i, ".operation"), Vector(operation.begin(), operation.end()));
    out.put(message(i, ".base"), base);
    out.put(message(i, ".finite"), excess.finite_part(2 * excess.tail.start));
    out.put(message(i, ".rest"), excess.tail);
  }
  if (in.all.count("squares") == 0) return;
  const Exchange exchange = exchange_of(*in.equation, multipliers, in.norm("squares"));
  out.put("rates", exchange.rates);
  out.put("base_spill", exchange.base);
  out.put("excess_spill", exchange.excess);
  if (in.all.count("curve.mid") == 0) return;
  const Energy energy{in.norm("first"), in.matrix("sizes")};
  const Isolated error =
      EnergyBalance(*in.equation, split, in.ball("curve"), in.time(), in.number("length"))
          .bound({{}, {}, {}, in.matrix("box"), in.shape("column"), energy}, in.vector("squares"),
                 {multipliers, found, in.matrix("total"), in.matrix("reach"),
                  in.integer("is_state") != 0 ? &in.matrix("size") : nullptr});
  out.put("during", error.during);
  out.put("end", error.end);
  if (error.energy) out.put("sizes", error.energy->sizes);
}

void jacobian(const Inputs& in, Outputs& out) {
  const Linearised found = linearised(*in.equation, in.ball("curve").transposed(), {},
                                      {in.equation->beats_at(in.time())}, in.number("relative"));
  out.put("jacobian",
          Ball(found.matrix, error_matrix(*in.equation, found.matrix.rows(), found.errors)));
  out.put("roundings", 1.0 * assembly_roundings(*in.equation));
}

// The field and the Jacobian at each row of the states, as a step evaluates them.
void batches(const Inputs& in, Outputs& out) {
  const Ball states = in.ball("states");
  const int modes = states.columns();
  std::vector<Intervals> beats;
  for (const double time : in.vector("times")) beats.push_back(in.equation->beats_at(time));
  out.put("field", centred_field(*in.equation, Spectrum(*in.equation, modes), states, beats));
  for (const Batch& batch : in.equation->space().batches(states.rows())) {
    const Linearised found = linearised(*in.equation, states, batch, beats, in.number("relative"));
    out.put(message("jacobians", batch.first), found.matrix);
    out.put(message("errors", batch.first), error_matrix(*in.equation, modes, found.errors));
  }
}

void dominant(const Inputs& in, Outputs& out) {
  out.put("vector",
          dominant_vector(in.matrix("others"), in.vector("diagonal"), in.vector("squares")));
}

void norms(const Inputs& in, Outputs& out) {
  const Norm norm = in.norm("squares");
  const Space& space = in.equation->space();
  out.put("of_modes", norm.of_modes(in.matrix("profiles")));
  out.put("of_profiles", norm.of_profiles(space, in.matrix("profiles"), in.shape("shape")));
  out.put("longer", norm.lengthened(space, in.integer("longer")).squares);
}

void field(const Inputs& in, Outputs& out) {
  const Enclosure set{in.ball("modes"), in.number("tail"), in.shape("shape")};
  const Spectrum split(*in.equation, set.modes.rows());
  out.put("centred", centred_field(*in.equation, split, set.modes.transposed(),
                                   {in.equation->beats_at(in.time())})
                         .transposed());
  const Velocity found = velocity(*in.equation, split, set, in.time());
  out.put("modes", found.modes);
  out.put("tail", found.tail);
}

void isolation(const Inputs& in, Outputs& out) {
  const Matrix& start = in.matrix("start");
  const Response response(Spectrum(*in.equation, start.rows() - 1), in.number("length"));
  const Isolated found = isolate(response, in.matrix("coupling"), start, in.matrix("forcing"));
  out.put("decay", response.decay);
  out.put("once", response.once);
  out.put("twice", response.twice);
  out.put("growth", response.growth);
  out.put("during", found.during);
  out.put("end", found.end);
}

void defects(const Inputs& in, Outputs& out) {
  const Proposal proposal = in.proposal();
  const Discretisation grid(*in.equation, proposal.curve.head.rows, proposal.curve.head.degree());
  const Defects found = bound_defects(grid, proposal, in.time());
  out.put("curve", Ball(found.curve.measured, found.curve.uncertainty));
  out.put("frame", Ball(found.frame.measured, found.frame.uncertainty));
}

void sets(const Inputs& in, Outputs& out) {
  const LohnerSet set = in.set("set");
  const Ball centre = in.ball("centre");
  const Ball basis = in.ball("basis");
  const Vector rows = in.vector("leading");
  out.put("rebased", rebase(set, centre, basis, std::vector<int>(rows.begin(), rows.end()),
                            in.matrix("rotation"))
                         .bundles);
  out.put("absorbed", absorb(centre, basis, set.bundles, *set.space, 0).bundles);
  out.put("longer", with_modes(set, set.modes() + 2).bundles);
}

void images(const Inputs& in, Outputs& out) {
  const Chart chart{in.ball("origin"), in.ball("chart")};
  const auto image_of = [&](Name name) {
    const LohnerSet set = in.set(name);
    const Ball projector = in.ball(name + ".projector");
    Image image = projected_image(set, projector, in.ball(name + ".anchor"), chart);
    const Ball columns = columns_under(set, projector);
    image.time = in.interval(name + ".time");
    image.derivative =
        derivative_in(chart, columns.with_rows(chart.origin.rows()), columns, column_tails(set));
    out.put(name, image);
    return image;
  };
  out.put("both", merge(image_of("one"), image_of("other"), in.matrix("one.state.weights"),
                        in.equation->space()));
}

void step(const Inputs& in, Outputs& out) {
  const Proposal proposal = in.proposal();
  Discretisation grid(*in.equation, proposal.curve.head.rows, proposal.curve.head.degree());
  const Step taken(grid, in.set("set"), in.time(), proposal);
  out.put("deviation", taken.deviation());
  out.put("coupling", taken.coupling());
  out.put("end", taken.end().bundles);
  out.put("during", taken.during(-1).bundles);
  if (in.all.count("origin") == 0) return;
  const Ball identity(Matrix::identity(proposal.curve.head.rows, proposal.curve.head.rows));
  const SectionPass pass(*in.equation, grid.spectrum, taken,
                         {in.ball("normal"), in.matrix("origin")});
  const std::vector<Stretch> found = pass.stretches({-1, 1});
  Matrix table(count(found), 4);
  for (int i = 0; i < count(found); ++i) {
    const auto& [time, side, heading] = found[i];
    table.place(i, 0, row_of({time.lower(), time.upper(), 1.0 * side, 1.0 * heading}));
    if (heading == 0) continue;
    out.put(message("image", i), pass.image(time, {Ball(identity.rows(), 1), identity}));
  }
  out.put("stretches", table);
}

py::dict probe(Name name, const Equation& equation, const py::dict& arguments) {
  static const std::map<std::string, void (*)(const Inputs&, Outputs&)> probes{
      {"balls", balls},      {"tails", tails},         {"polynomials", polynomials},
      {"nodes", nodes},      {"spectrum", spectrum},   {"coupling", coupling},
      {"field", field},      {"isolation", isolation}, {"defects", defects},
      {"sets", sets},        {"images", images},       {"step", step},
      {"norms", norms},      {"jacobian", jacobian},   {"batches", batches},
      {"dominant", dominant}};
  Inputs in{{}, &equation};
  for (const auto& [key, value] : arguments) {
    const auto array = value.cast<Array>();  // unlike to_matrix, this lets NaN through
    Matrix matrix(static_cast<int>(array.shape(0)), static_cast<int>(array.shape(1)));
    for (int i = 0; i < matrix.rows(); ++i) {
      std::copy_n(array.data() + i * array.shape(1), matrix.columns(), matrix[i]);
    }
    in.all[key.cast<std::string>()] = std::move(matrix);
  }
  Outputs out;
  run_rounded(Rounding::upward, [&] { probes.at(name)(in, out); });
  py::dict results;
  for (const auto& [key, matrix] : out.all) results[key.c_str()] = from_matrix(matrix);
  return results;
}

}  // namespace

void bind_loop_probes(py::module_& module);

void bind_probes(py::module_& module) {
  module.def("probe", &probe);
  bind_loop_probes(module);
}

}  // namespace kscap::bindings
