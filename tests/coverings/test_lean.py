"""A relation's first try, in few modes, saves work and can lose no proof."""

import pytest

import kscap
from kscap import Budget, Covering, NotProved, Settings
from kscap.trusted.coverings.covering import arrival
from kscap.trusted.integration.settings import Lean


@pytest.fixture(scope="module")
def relation(ks, around):
    hset = around(0, "N", 1e-5)
    return kscap.prove_covering(ks, hset, hset)


def image_with(relation, settings):
    ends = relation.source, relation.source.box, relation.target
    return arrival(relation.equation, *ends, relation.window, settings)


def test_the_first_try_has_fewer_modes_and_nearly_the_same_width(relation):
    (lean,), full = relation.images, image_with(relation, None)
    assert relation.integrations == 1
    assert lean.statistics.modes < full.statistics.modes
    assert lean.offset.overlaps(full.offset)
    assert lean.offset.width[0] < 1.1 * full.offset.width[0]


def test_chosen_modes_are_kept(relation):
    ends = relation.equation, relation.source, relation.target, relation.window
    assert Covering(*ends, settings=Settings(modes=40)).images[0].statistics.modes == 40


@pytest.mark.parametrize("refused", [False, True])
def test_a_first_try_that_fails_costs_no_budget(relation, monkeypatch, refused):
    def native(self, room=0):
        if refused:
            raise NotProved("the first try fails", "")
        return Settings(modes=2, order=2, tolerance=1e-3).native(room)

    monkeypatch.setattr(Lean, "native", native)
    ends = relation.equation, relation.source, relation.target, relation.window
    again = Covering(*ends, budget=Budget(integrations=1))
    assert again.images[0].offset == image_with(relation, None).offset
