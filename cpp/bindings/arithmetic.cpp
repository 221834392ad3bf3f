#include <map>
#include <string>

#include "bindings/arrays.hpp"
#include "interval/elementary.hpp"
#include "interval/kernel_choice.hpp"
#include "interval/linear_algebra.hpp"
#include "interval/threads.hpp"

namespace kscap::bindings {
namespace {

using Binary = Interval (*)(const Interval&, const Interval&);

Binary operation_named(const std::string& name) {
  using X = const Interval&;
  static const std::map<std::string, Binary> operations{
      {"+", [](X x, X y) { return x + y; }},
      {"-", [](X x, X y) { return x - y; }},
      {"*", [](X x, X y) { return x * y; }},
      {"/", quotient},
      {"^", [](X x, X y) { return integer_power(x, static_cast<int>(y.lower())); }},
      {"sqrt", [](X x, X /*unused*/) { return square_root(x); }},
      {"exp", [](X x, X /*unused*/) { return exponential(x); }},
      {"cos_turns", [](X x, X /*unused*/) { return cos_turns(x); }},
      {"sin_turns", [](X x, X /*unused*/) { return sin_turns(x); }},
      {"log", [](X x, X /*unused*/) { return logarithm(x); }}};
  const auto found = operations.find(name);
  require(found != operations.end(), "unknown operation");
  return found->second;
}

ArrayEnds entrywise(const std::string& name, const ArrayEnds& left, const ArrayEnds& right) {
  const Binary operation = operation_named(name);
  const py::ssize_t size = left.first.size();
  require(left.second.size() == size && right.first.size() == size && right.second.size() == size,
          "the operands differ in size");
  ArrayEnds result{Array(size), Array(size)};
  double* lower = result.first.mutable_data();
  double* upper = result.second.mutable_data();
  run_rounded(Rounding::upward, [&] {
    for (py::ssize_t i = 0; i < size; ++i) {
      const Interval value =
          operation(to_interval({left.first.data()[i], left.second.data()[i]}),
                    to_interval({right.first.data()[i], right.second.data()[i]}));
      lower[i] = value.lower();
      upper[i] = value.upper();
    }
  });
  return result;
}

ArrayEnds product(const ArrayEnds& left, const ArrayEnds& right) {
  const Ball x = to_ball(left);
  const Ball y = to_ball(right);
  require(x.columns() == y.rows(), "the factors' shapes do not match");
  return from_ball(upward([&] { return x * y; }));
}

// Calls a routine of linear_algebra.hpp with a matrix and a guess.
template <class Routine>
auto with_guess(Routine routine, const ArrayEnds& matrix, const Array& guess, bool square) {
  const Ball ball = to_ball(matrix);
  const Matrix hint = to_matrix(guess);
  require(ball.columns() > 0 && hint.rows() == ball.columns() && hint.columns() == ball.columns() &&
              (!square || ball.rows() == ball.columns()),
          "the shapes of the matrix and the guess do not match");
  return upward([&] { return routine(ball, hint); });
}

IntervalEnds ends_of(const Interval& x) { return {x.lower(), x.upper()}; }

}  // namespace

void bind_arithmetic(py::module_& module) {
  module.def("operation", &entrywise);
  module.def("function", [](const std::string& name, const ArrayEnds& argument) {
    return entrywise(name, argument, argument);
  });
  module.def("product", &product);
  module.def("inverse", [](const ArrayEnds& matrix, const Array& guess) {
    return from_ball(with_guess(inverse, matrix, guess, true));
  });
  module.def("least_eigenvalue", [](const ArrayEnds& matrix, const Array& guess) {
    return ends_of(with_guess(least_eigenvalue, matrix, guess, true));
  });
  module.def("spectral_norm", [](const ArrayEnds& matrix, const Array& guess) {
    return ends_of(with_guess(spectral_norm, matrix, guess, false));
  });
  module.def("kernels", &available_kernels);
  module.def("kernel", &selected_kernel);
  module.def("select_kernel", &select_kernel);
  module.def("limit_threads", &limit_threads);
  module.def("count_as_task", &count_as_task);
}

}  // namespace kscap::bindings
