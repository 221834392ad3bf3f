#include <algorithm>
#include <tuple>

#include "bindings/arrays.hpp"
#include "flow/poincare_map.hpp"
#include "flow/time_map.hpp"

namespace kscap::bindings {
namespace {

using TailData = std::tuple<double, double, int>;
using IndexData = std::array<int, 2>;
using Table = py::array_t<int, py::array::c_style>;

Index to_index(const IndexData& pair) { return {pair[0], pair[1]}; }

Space make_space(int dimension, int limit, const Table& table) {
  require(table.ndim() == 2 && table.shape(1) == 6, "a space's table must have six columns");
  std::vector<Space::Entry> entries;
  for (py::ssize_t i = 0; i < table.shape(0); ++i) {
    const int* row = table.data(i, 0);
    entries.push_back({row[0], row[1], row[2], {row[3], row[4]}, row[5]});
  }
  return {dimension, limit, entries};
}

Term make_term(int target, const IntervalEnds& coefficient, const IntervalEnds& slope,
               const IndexData& outer, const std::vector<std::array<int, 4>>& factors,
               const IndexData& wave, int beat) {
  Term term{
      target, to_interval(coefficient), to_interval(slope), to_index(outer), {}, to_index(wave),
      beat};
  for (const auto& [component, x, y, inverse] : factors) {
    term.factors.push_back({component, {{x, y}, inverse}});
  }
  return term;
}

using OperatorData = std::vector<std::tuple<int, int, IntervalEnds>>;

Symbol to_symbol(int dimension, const OperatorData& data) {
  std::vector<EvenTerm> terms;
  for (const auto& [x, y, coefficient] : data) {
    require(x >= 0 && y >= 0 && x <= 12 && y <= 12 * (dimension - 1) && Index{x, y}.parity() == 0,
            "an operator is malformed");
    terms.push_back({{x, y}, to_interval(coefficient), 0});
  }
  return {dimension, terms};
}

std::shared_ptr<Equation> make_equation(
    Space space, const std::vector<Term>& terms,
    const std::vector<std::pair<IntervalEnds, bool>>& beat_data,
    const std::vector<std::tuple<int, int, IntervalEnds, IntervalEnds, int>>& turn_data,
    const std::vector<OperatorData>& operators) {
  std::vector<Beat> beats;
  beats.reserve(beat_data.size());
  for (const auto& [frequency, sine] : beat_data) beats.push_back({to_interval(frequency), sine});
  std::vector<Turn> turns;
  turns.reserve(turn_data.size());
  for (const auto& [first, second, coefficient, slope, in_y] : turn_data) {
    turns.push_back({first, second, to_interval(coefficient), to_interval(slope), in_y});
  }
  return upward([&] {
    for (const OperatorData& one : operators) space.add_inverse(to_symbol(space.dimension(), one));
    return std::make_shared<Equation>(std::move(space), terms, beats, turns);
  });
}

// The explicit modes of F at time 0, on a box and its tail.
ArrayEnds field_on(const Equation& equation, const ArrayEnds& modes, const TailData& tail) {
  Enclosure set{to_ball(modes), std::get<0>(tail), {std::get<1>(tail), std::get<2>(tail)}};
  const int given = set.modes.rows();
  equation.space().check_length(given);
  return from_column(upward([&] {
    const int size = passive_modes(equation, given, 1);
    set = with_modes(set, size, equation.space());
    return velocity(equation, Spectrum(equation, size), set, 0).modes.with_rows(given);
  }));
}

InitialSet make_initial_set(const ArrayEnds& centre, const ArrayEnds& frame, const Array& radii,
                            const ArrayEnds& drift, const TailData& tail) {
  const auto [constant, decay, power] = tail;
  InitialSet set{to_ball(centre),
                 to_ball(frame),
                 to_vector(radii),
                 to_ball(drift),
                 constant,
                 {decay, power},
                 {}};
  check(set);
  return set;
}

py::object describe(const Enclosure& set) {
  return py::make_tuple(from_column(set.modes),
                        TailData{set.tail, set.shape.decay, set.shape.power});
}

// The state, the near columns and z.
py::tuple describe(const LohnerSet& set) {
  const int modes = set.modes();
  py::list columns;
  Vector far;
  if (set.has_derivative()) {
    const Bundle& near = set.bundles[LohnerSet::kNear];
    const int last = near.box.columns();
    const Ball all = upward([&] {
                       return columns_under(set, Ball(Matrix::identity(modes, modes)));
                     }).transposed();
    for (int j = 0; j < last; ++j) {
      columns.append(
          describe({all.block(j, 1, modes).transposed(), near.box[modes][j], near.tail}));
    }
    far.assign(all.rad[last], all.rad[last] + modes);
    far.push_back(set.bundles[LohnerSet::kFar].box[modes][0]);
  }
  return py::make_tuple(describe(upward([&] { return state_of(set); })), columns, from_vector(far));
}

py::tuple describe(const Image& image, const Integrator& integrator) {
  py::object derivative = py::none();
  if (image.derivative) {
    derivative = py::make_tuple(from_ball(image.derivative->columns),
                                from_vector(image.derivative->beyond.transposed().column(0)));
  }
  return py::make_tuple(IntervalEnds{image.time.lower(), image.time.upper()}, describe(image.state),
                        from_column(image.coordinates.offset),
                        from_matrix(image.coordinates.linear), image.tail, derivative,
                        py::make_tuple(integrator.accepted(), integrator.rejected(),
                                       integrator.set().modes(), integrator.order()));
}

py::tuple take_step(Integrator& integrator, double cap) {
  const py::object no_progress = py::none();
  const Poll poll = poller(no_progress);
  double length = 0;
  const LohnerSet rough = released([&] {
    const Step step = integrator.advance(cap, poll);
    length = step.length();
    return step.during({-1, 1});
  });
  const Interval time = integrator.time();
  return py::make_tuple(length, IntervalEnds{time.lower(), time.upper()},
                        describe(integrator.set()), describe(rough));
}

}  // namespace

void bind_flow(py::module_& module) {
  py::class_<Space>(module, "Space")
      .def(py::init(&make_space), py::arg("dimension"), py::arg("limit"), py::arg("table"));
  py::class_<Term>(module, "Term")
      .def(py::init(&make_term), py::arg("target"), py::arg("coefficient"), py::arg("slope"),
           py::arg("outer"), py::arg("factors"), py::arg("wave"), py::arg("beat"));
  py::class_<Equation, std::shared_ptr<Equation>>(module, "Equation")
      .def(py::init(&make_equation), py::arg("space"), py::arg("terms"), py::arg("beats"),
           py::arg("turns"), py::arg("operators"))
      .def_property_readonly("tail_power", &Equation::tail_power)
      .def_property_readonly("is_advective", &Equation::is_advective);
  py::class_<Settings>(module, "Settings")
      .def(py::init<int, int, double, double, int, bool>(), py::arg("modes"), py::arg("order"),
           py::arg("tolerance"), py::arg("max_step"), py::arg("room") = 0, py::arg("lean") = false);
  py::class_<InitialSet>(module, "InitialSet").def(py::init(&make_initial_set));
  py::class_<CrossingRule>(module, "CrossingRule")
      .def(py::init<int, int, bool, double, double, int>());
  py::class_<Chart>(module, "Chart")
      .def(py::init([](const ArrayEnds& origin, const ArrayEnds& matrix) {
        return Chart{to_ball(origin), to_ball(matrix)};
      }));
  py::class_<Section>(module, "Section")
      .def(py::init([](const ArrayEnds& normal, const Array& origin) {
        return Section{to_ball(normal).transposed(), to_matrix(origin)};
      }));
  py::class_<Integrator>(module, "Integrator")
      .def(py::init([](const std::shared_ptr<Equation>& equation, const InitialSet& initial,
                       const std::optional<ArrayEnds>& directions, const Settings& settings,
                       const IntervalEnds& start) {
        const auto ball = directions ? std::optional(to_ball(*directions)) : std::nullopt;
        return upward(
            [&] { return Integrator(equation, initial, ball, settings, to_interval(start)); });
      }))
      .def("step", &take_step);

  module.def("field", &field_on);
  module.def("flow", [](Integrator& integrator, const IntervalEnds& time, const Chart& chart,
                        const py::object& progress) {
    const Poll poll = poller(progress);
    return describe(released([&] { return time_map(integrator, to_interval(time), chart, poll); }),
                    integrator);
  });
  module.def("poincare_map", [](Integrator& integrator, const Section& section,
                                const CrossingRule& rule, const Chart& chart,
                                const py::object& progress) {
    const Poll poll = poller(progress);
    return describe(released([&] { return poincare_map(integrator, section, rule, chart, poll); }),
                    integrator);
  });
}

}  // namespace kscap::bindings
