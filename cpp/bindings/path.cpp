#include "flow/path.hpp"

#include "bindings/arrays.hpp"
#include "flow/integrator.hpp"

namespace kscap::bindings {
namespace {

Array path_of(const Integrator& integrator) {
  const Path& path = integrator.path();
  const py::ssize_t rows = path.modes + 1;
  const py::ssize_t width = std::max(path.width, 3);
  return Array({count(path.numbers) / (rows * width), rows, width}, path.numbers.data());
}

// `excused` has the columns guard, opens and closes.
bool path_misses(const Array& steps, double duration, const ArrayEnds& boxes,
                 const Array& excused) {
  require(steps.ndim() == 3 && steps.shape(1) > 1 && steps.shape(2) >= 3, "a path is malformed");
  const Path path{static_cast<int>(steps.shape(1)) - 1, 0, static_cast<int>(steps.shape(2)),
                  Vector(steps.data(), steps.data() + steps.size())};
  const Ends ends = to_ends(boxes);
  const Matrix times = to_matrix(excused);
  require(all_finite(path.numbers) && times.rows() == ends.lower.rows() && times.columns() == 3,
          "a path or its obstacles are malformed");
  return released([&] {
    std::vector<Obstacle> obstacles;
    for (int i = 0; i < times.rows(); ++i) {
      obstacles.push_back({{}, times[i][0], times[i][1], times[i][2]});
      for (int mode = 0; mode < ends.lower.columns(); ++mode) {
        obstacles.back().box.emplace_back(ends.lower[i][mode], ends.upper[i][mode]);
      }
    }
    return misses(path, duration, obstacles);
  });
}

}  // namespace

void bind_path(py::module_& module) {
  module.def("record", &Integrator::record);
  module.def("path", &path_of);
  module.def("misses", &path_misses);
}

}  // namespace kscap::bindings
