#include <tuple>

#include "bindings/arrays.hpp"
#include "flow/poincare_map.hpp"
#include "flow/time_map.hpp"

namespace kscap::bindings {
namespace {

using TailData = std::tuple<double, double, int>;
using TermData = std::tuple<IntervalEnds, int, std::vector<int>>;

Intervals to_intervals(const std::vector<IntervalEnds>& list) {
  Intervals intervals;
  for (const IntervalEnds& ends : list) intervals.push_back(to_interval(ends));
  return intervals;
}

std::shared_ptr<Equation> make_equation(bool sine, const std::vector<IntervalEnds>& linear,
                                        const std::vector<IntervalEnds>& slope,
                                        const std::vector<TermData>& terms,
                                        const std::vector<IntervalEnds>& forcing) {
  std::vector<Term> converted;
  converted.reserve(terms.size());
  for (const auto& [coefficient, outer, factors] : terms) {
    converted.push_back({to_interval(coefficient), outer, factors});
  }
  return upward([&] {
    return std::make_shared<Equation>(sine, to_intervals(linear), to_intervals(slope), converted,
                                      to_intervals(forcing));
  });
}

InitialSet make_initial_set(const ArrayEnds& centre, const ArrayEnds& frame, const Array& radii,
                            const ArrayEnds& drift, const TailData& tail) {
  const auto [constant, decay, power] = tail;
  InitialSet set{to_ball(centre), to_ball(frame), to_vector(radii),
                 to_ball(drift),  constant,       {decay, power}};
  const int modes = set.centre.rows();
  require(modes > 0 && set.frame.rows() == modes && set.drift.rows() == modes &&
              set.frame.columns() == count(set.radii),
          "the parts of the initial set differ in size");
  require(std::isfinite(constant) && constant >= 0 && decay > 1 && decay <= 2 && power >= 0,
          "the tail is malformed");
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
  py::class_<Equation, std::shared_ptr<Equation>>(module, "Equation")
      .def(py::init(&make_equation), py::arg("sine"), py::arg("linear"), py::arg("slope"),
           py::arg("terms"), py::arg("forcing"))
      .def_property_readonly("tail_power", &Equation::tail_power);
  py::class_<Settings>(module, "Settings").def(py::init<int, int, double, double>());
  py::class_<InitialSet>(module, "InitialSet").def(py::init(&make_initial_set));
  py::class_<CrossingRule>(module, "CrossingRule").def(py::init<int, int, bool, double, double>());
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
                       const std::optional<ArrayEnds>& directions, const Settings& settings) {
        const auto ball = directions ? std::optional(to_ball(*directions)) : std::nullopt;
        return upward([&] { return Integrator(equation, initial, ball, settings); });
      }))
      .def("step", &take_step);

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
