#include "equation/spectrum.hpp"

#include <algorithm>

namespace kscap {
namespace {

// The equation of a row has the term sign·ω·(row `partner`), where ω belongs to the wavevector k
// and to the turns of `component`.
struct Link {
  int partner = -1, component = -1;
  Index k;
  double sign = 0;
};

std::vector<Link> links_of(const Equation& equation, int modes) {
  const Space& space = equation.space();
  std::vector<Link> links(modes);
  for (int channel = 0; channel < space.channels(); ++channel) {
    const int component = channel / kParts;
    const int partner = equation.partner(component);
    if (partner < 0 || !space.has(channel_of(partner, channel % kParts))) continue;
    const std::vector<Place>& others = space.places(channel_of(partner, channel % kParts));
    auto ring = others.begin();
    for (const Place& own : space.rows(channel)) {
      if (own.row >= modes) break;
      while (ring != others.end() && ring->wavenumber < own.wavenumber) ++ring;
      for (auto at = ring; at != others.end() && at->wavenumber == own.wavenumber; ++at) {
        if (!(at->k == own.k) || own.wavenumber == 0 || at->row >= modes) continue;
        links[own.row] = {at->row, std::min(component, partner), own.k,
                          component < partner ? -at->sign : at->sign};
      }
    }
  }
  return links;
}

// About the ω of a link.
double speed_of(const Equation& equation, const Link& link) {
  const int order = equation.symbols()[link.component].order();
  double speed = 0;
  for (const auto& [first, second, coefficient, slope, in_y] : equation.turns()) {
    if (std::min(first, second) != link.component) continue;
    const double size = equation.space().factor({{order - in_y, in_y}}, link.k);
    speed += (first < second ? 1 : -1) * sign_of_power(order) * midpoint(coefficient) * size;
  }
  return speed;
}

std::vector<Pair> pairs_of(const Equation& equation, int modes) {
  const std::vector<Link> links = links_of(equation, modes);
  std::vector<Pair> pairs;
  for (int row = 0; row < modes; ++row) {
    const Link& link = links[row];
    if (link.partner < 0) continue;
    const Link& back = links[link.partner];
    require(back.partner == row && back.component == link.component && back.k == link.k &&
                back.sign == -link.sign,
            "a symmetry does not commute with the complex leading coefficient");
    if (link.sign > 0) pairs.push_back({link.partner, row, speed_of(equation, link)});
  }
  return pairs;
}

}  // namespace

bool tail_is_passive(const Equation& equation, int modes) {
  const Space& space = equation.space();
  const int start = space.wavenumber(modes);
  const auto is_damped = [start](const Symbol& symbol) { return symbol.damping(start) > 0; };
  bool passive = space.whole(modes) == modes && equation.forced() < start;
  for (int i = 0; i < space.inverses(); ++i)
    passive = passive && is_damped(space.inverse(i).symbol);
  return passive && std::all_of(equation.symbols().begin(), equation.symbols().end(), is_damped);
}

int passive_modes(const Equation& equation, int modes, int stride) {
  const Space& space = equation.space();
  while (!tail_is_passive(equation, space.whole(modes))) {
    modes += stride;
    if (modes > space.limit()) {
      throw BadInput(message("the equation has undamped or forced modes beyond the limit of ",
                             space.limit(), " explicit modes"));
    }
  }
  return space.whole(modes);
}

Spectrum::Spectrum(const Equation& equation, int modes)
    : rate(modes), slope(modes), error(modes), spread(modes), slope_error(modes) {
  const Space& space = equation.space();
  for (int channel = 0; channel < space.channels(); ++channel) {
    const Symbol& symbol = equation.symbols()[channel / kParts];
    for (const Place& place : space.rows(channel)) {
      if (place.row >= modes) break;
      const Interval centre = symbol.at(place.k);
      const Interval change = symbol.slope_at(place.k);
      rate[place.row] = midpoint(centre);
      slope[place.row] = midpoint(change);
      slope_error[place.row] = radius(change);
      error[place.row] = radius(centre) + radius(change);
      spread[place.row] = std::abs(slope[place.row]) + error[place.row];
    }
  }
  if (!equation.turns().empty()) pairs = pairs_of(equation, modes);
  const int start = space.wavenumber(modes);
  for (const Symbol& symbol : equation.symbols()) {
    dampings.push_back(symbol.damping(start));
    stiffness = std::max(stiffness, symbol.stiffness(start));
    slope_stiffness = std::max(slope_stiffness, symbol.slope_stiffness(start));
  }
  for (int row = 0; space.dimension() == 2 && row < modes; ++row) {
    if (space.wavenumber(row + 1) > space.wavenumber(row) || row + 1 == modes) {
      ring_ends.push_back(row + 1);
    }
  }
  damping = *std::min_element(dampings.begin(), dampings.end());
}

}  // namespace kscap
