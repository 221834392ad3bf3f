#include "search/trace.hpp"

#include <algorithm>
#include <cmath>

#include "interval/rounding.hpp"
#include "search/collocation.hpp"
#include "search/step_control.hpp"

namespace kscap {
namespace {

// The last coefficient and the jump at the start, with fast modes counted less.
double error_of(const Polynomial& polynomial, const Matrix& start, const Spectrum& spectrum) {
  const Matrix errors = abs(polynomial.unflattened(polynomial.coefficients, polynomial.degree())) +
                        abs(approximate_value(polynomial, -1) + -start);
  Vector weights;
  for (const double rate : spectrum.rate) weights.push_back(1 / (1 + std::abs(rate) / 32));
  if (!all_finite(errors.entries())) throw NotProved("the solution is not finite", "");
  return largest_magnitude(scale_rows(weights, errors).entries()) /
         (largest_magnitude(start.entries()) + 1e-6);
}

// Finds the crossings in each step, in order.
class CrossingFinder {
 public:
  CrossingFinder(const TraceRequest& request, const Vector& state)
      : request_(&request), normal_(Matrix::of_column(request.normal).with_rows(count(state))) {
    const double height = (normal_.transposed() * Matrix::of_column(state))[0][0] - request.level;
    const double scale = largest_magnitude(request.normal) * largest_magnitude(state);
    if (std::abs(height) > 1e-11 * scale) side_ = height > 0 ? 1 : -1;
  }

  Vector times_in(const Polynomial& curve) {
    Vector found;
    if (request_->normal.empty()) return found;
    heights_ = (curve.coefficients * normal_).column(0);
    heights_[0] -= request_->level;
    constexpr int kProbes = 4;
    for (int probe = 1; probe <= kProbes; ++probe) {
      const double time = 2.0 * probe / kProbes - 1;
      const int side = height(time) > 0 ? 1 : -1;
      if (side == -side_ && side != -request_->direction) {
        found.push_back(bisect(time - 2.0 / kProbes, time, side));
      }
      side_ = side;
    }
    return found;
  }

 private:
  [[nodiscard]] double height(double time) const {  // Clenshaw's recurrence
    double next = 0;
    double after = 0;
    for (int i = count(heights_) - 1; i >= 1; --i) {
      after = std::exchange(next, 2 * time * next - after + heights_[i]);
    }
    return time * next - after + heights_[0];
  }

  [[nodiscard]] double bisect(double before, double after, int side) const {
    for (int round = 0; round < 52; ++round) {
      const double middle = (before + after) / 2;
      (height(middle) * side > 0 ? after : before) = middle;
    }
    return after;
  }

  const TraceRequest* request_;
  Matrix normal_;
  Vector heights_;
  int side_ = 0;
};

class Tracer {
 public:
  Tracer(const Equation& equation, Trace start, const TraceRequest& request)
      : request_(&request),
        spectrum_(upward([&] { return Spectrum(equation, count(start.state)); })),
        degree_(request.tolerance < 1e-8 ? 11 : 7),
        longest_(std::min(2 * beat_length(equation), 0.5)),
        collocation_(equation, spectrum_, degree_, spectrum_.rate),
        finder_(request, start.state),
        result_(std::move(start)) {}

  Trace run(const std::function<void(double)>& poll) {
    for (int short_steps = 0; result_.time < request_->duration && !stopped_;) {
      poll(result_.time);
      short_steps = length_ < 1e-6 ? short_steps + 1 : 0;
      if (length_ < 1e-14 || short_steps > 2000) {
        throw NotProved(message("the approximate solution blows up near time ", result_.time),
                        "Check the initial condition, or use more modes.");
      }
      try {
        attempt(std::min(ladder(length_), request_->duration - result_.time));
      } catch (const NotProved&) {
        length_ /= 2;
      }
    }
    while (!stopped_ && count(result_.samples) < count(request_->sample_times)) {
      result_.samples.push_back(result_.state);
    }
    return std::move(result_);
  }

 private:
  void attempt(double length) {
    const double tolerance = request_->tolerance;
    const double size = largest_magnitude(result_.state) + 1e-6;
    Curve curve = collocation_.curve(result_.state, request_->start + result_.time, length,
                                     tolerance * size / 4, previous_);
    double excess =
        error_of(curve.polynomial, Matrix::of_column(result_.state), spectrum_) / tolerance;
    Polynomial frame;
    if (result_.columns.columns() > 0 && excess <= 8) {
      const double looser = std::max({100 * tolerance, 1e-10, request_->column_tolerance});
      const double scale = largest_magnitude(result_.columns.entries());
      frame = collocation_.frame(curve, result_.columns, false, {looser * scale / 4, true});
      excess = std::max(excess, error_of(frame, result_.columns, spectrum_) / looser);
    }
    const double change = 1.1 * std::pow(excess + 1e-30, -1.0 / degree_);
    length_ =
        std::min(length * std::clamp(change, 0.2, curve.iterations > 12 ? 1.0 : 2.0), longest_);
    if (excess > 8) {
      length_ = std::min(length_, 0.7 * length);
      return;
    }
    const double end = record(curve);
    result_.state = approximate_value(curve.polynomial, end).column(0);
    if (frame.columns > 0) result_.columns = approximate_value(frame, end);
    const bool last = !stopped_ && length >= request_->duration - result_.time;
    result_.time = last ? request_->duration : result_.time + (1 + end) * length / 2;
    previous_ = std::move(curve);
  }

  // Notes the crossings and samples in a step, and returns the τ at which the step ends.
  double record(const Curve& curve) {
    double end = 1;
    for (const double time : finder_.times_in(curve.polynomial)) {
      result_.crossing_times.push_back(result_.time + (1 + time) * curve.length / 2);
      result_.crossings.push_back(approximate_value(curve.polynomial, time).column(0));
      stopped_ = count(result_.crossings) == request_->stop_after;
      if (stopped_) {
        end = time;
        break;
      }
    }
    for (int next = count(result_.samples); next < count(request_->sample_times); ++next) {
      const double time = 2 * (request_->sample_times[next] - result_.time) / curve.length - 1;
      if (time > end) break;
      result_.samples.push_back(approximate_value(curve.polynomial, time).column(0));
    }
    return end;
  }

  const TraceRequest* request_;
  Spectrum spectrum_;
  int degree_;
  double longest_;
  Collocation collocation_;
  CrossingFinder finder_;
  Trace result_;
  Curve previous_;
  double length_ = std::min(1.0 / 64, longest_);
  bool stopped_ = false;
};

}  // namespace

Trace trace(const Equation& equation, Vector state, Matrix directions, const TraceRequest& request,
            const std::function<void(double)>& poll) {
  Trace start;
  start.state = std::move(state);
  start.columns = std::move(directions);
  return nearest([&] { return Tracer(equation, std::move(start), request).run(poll); });
}

}  // namespace kscap
