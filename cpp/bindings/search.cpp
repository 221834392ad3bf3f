#include "bindings/arrays.hpp"
#include "search/galerkin.hpp"
#include "search/trace.hpp"

namespace kscap::bindings {
namespace {

Array from_rows(const std::vector<Vector>& rows, int columns) {
  Matrix matrix(count(rows), columns);
  for (int i = 0; i < count(rows); ++i) std::copy(rows[i].begin(), rows[i].end(), matrix[i]);
  return from_matrix(matrix);
}

Vector to_state(const Space& space, const Array& array) {
  Vector state = to_vector(array);
  space.check_length(count(state));
  return state;
}

py::tuple run_trace(const Equation& equation, const Array& start, const Array& directions,
                    const TraceRequest& request) {
  const Vector state = to_state(equation.space(), start);
  const Matrix columns = to_matrix(directions);
  require(columns.rows() == count(state), "the directions and the state differ in length");
  const py::object no_progress = py::none();
  const auto poll = poller(no_progress);
  const Trace result = released([&] { return trace(equation, state, columns, request, poll); });
  return py::make_tuple(result.time, from_vector(result.state), from_matrix(result.columns),
                        from_vector(result.crossing_times),
                        from_rows(result.crossings, count(state)),
                        from_rows(result.samples, count(state)));
}

template <class Function>
auto at_state(Function function, const Equation& equation, const Array& at, double time) {
  const Vector state = to_state(equation.space(), at);
  return function(equation, upward([&] { return Spectrum(equation, count(state)); }), state, time);
}

}  // namespace

void bind_search(py::module_& module) {
  py::class_<TraceRequest>(module, "TraceRequest")
      .def(py::init([](double duration, double tolerance, const Array& normal, double level,
                       int direction, int stop_after, const Array& sample_times, double start,
                       double column_tolerance) {
        require(duration >= 0 && duration <= 1e6, "a duration must lie between 0 and 1e6");
        require(tolerance > 0, "a tolerance must be positive");
        return TraceRequest{duration,
                            std::max(tolerance, 1e-15),
                            to_vector(normal),
                            level,
                            direction,
                            stop_after,
                            to_vector(sample_times),
                            start,
                            column_tolerance};
      }));
  module.def("trace", &run_trace);
  module.def("velocity", [](const Equation& equation, const Array& state, double time) {
    return from_vector(at_state(approximate_field, equation, state, time));
  });
  module.def("jacobian", [](const Equation& equation, const Array& state, double time) {
    return from_matrix(at_state(approximate_jacobian, equation, state, time));
  });
}

}  // namespace kscap::bindings
