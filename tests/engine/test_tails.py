"""The lemmas on tails: the engine returns what they prove, and that exceeds the plain sums."""

from itertools import product

import numpy as np
import pytest

from engine.derived import Tails
from engine.parts import assert_at_least, assert_is, convolve, probe

HEAD = np.array([0.5, 0.25, 2])


@pytest.mark.parametrize(("start", "decay"), [(1, 2), (3, 1.25), (8, 1.5)])
@pytest.mark.parametrize("decays", [True, False])
def test_sums_and_products(start, decay, decays):
    own, other, k = Tails(start, decay), Tails(start, decay if decays else 1), np.arange(400)
    for x, y in product(product([3], range(-3, 4)), product([5], range(-3, 4))):
        found = probe("tails", x=[*x, decay, start], y=[*y, other.decay, start], head=HEAD)
        left, right = own.at(x, k), other.at(y, k)
        assert_is(found["sum_from"], 2 * own.sum_from(x, 2 * start))
        assert_is(found["with_head"], other.lemma_2(HEAD, y))
        assert_is(found["product"], own.lemma_3(x, y, decays))
        assert_at_least(found["sum_from"], 2 * left[2 * start :].sum())
        assert_at_least(found["supremum"], left[start:].max())
        if found["supremum"] > own.at(x, start) * 1.001:
            assert_is(found["supremum"], own.sum_from(x, start))
        for name, factor in (("with_head", HEAD), ("product", left)):
            assert_at_least(other.at(found[name][:, 0], k[:100]), convolve(factor, right)[:100])
