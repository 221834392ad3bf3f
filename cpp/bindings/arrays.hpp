// Conversions between numpy and the engine. They check shapes and finiteness and do no arithmetic
// outside `upward`.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <array>
#include <utility>

#include "interval/ball.hpp"
#include "interval/rounding.hpp"

namespace kscap::bindings {

namespace py = pybind11;

using Array = py::array_t<double, py::array::c_style>;
using ArrayEnds = std::pair<Array, Array>;
using IntervalEnds = std::array<double, 2>;

// Interval matrices by their ends, which need no rounding to convert.
struct Ends {
  Matrix lower, upper;
};

// A one-dimensional array is a column.
Matrix to_matrix(const Array& array);
Vector to_vector(const Array& array);
Ends to_ends(const ArrayEnds& arrays);
Ball to_ball(const ArrayEnds& arrays);
Interval to_interval(const IntervalEnds& ends);

Array from_matrix(const Matrix& matrix);
Array from_vector(const Vector& vector);
ArrayEnds from_ball(const Ball& ball);
ArrayEnds from_column(const Ball& ball);

// Runs `work` with upward rounding and without the GIL.
template <class Work>
auto released(const Work& work) {
  const py::gil_scoped_release release;
  return upward(work);
}

// A callback for long runs that checks for signals and reports progress a few times a second.
// It may be called without the GIL, and `progress` must outlive it.
std::function<void(double)> poller(const py::object& progress);

void bind_arithmetic(py::module_& module);
void bind_curved(py::module_& module);
void bind_flow(py::module_& module);
void bind_path(py::module_& module);
void bind_probes(py::module_& module);
void bind_search(py::module_& module);

}  // namespace kscap::bindings
