// What DN adds to the square of a weighted norm through pairs of modes of which one or both are in
// the tail (docs/method/energy.md, "Pairs with the tail"). Valid only inside `upward`.
#pragma once

#include "equation/coupling.hpp"
#include "series/norm.hpp"

namespace kscap {

struct Exchange {
  // Those pairs add at most rates[κ]·(w·e)² to ⟨e, DN e⟩ for each explicit mode of wavenumber κ,
  // and ⟨k⟩^p times the last rate for each mode of the tail.
  Vector rates;
  // If y has the unweighted ℓ² norm y_κ in each explicit wavenumber, and no tail, the norm of the
  // tail of DN(a)y is at most Σ base[κ]·y_κ. With `excess` the same holds for DN(a + w) - DN(a).
  Vector base, excess;
};

// The equation must be advective.
Exchange exchange_of(const Equation& equation, const Multipliers& multipliers, const Norm& norm);

}  // namespace kscap
