"""Runs that are refused before they start, for their modes or their memory."""

import numpy as np
import pytest

import kscap
from kscap import BadInput, Equation, Settings
from kscap.aids import room

SQUARE = Equation.parse("u_t = lap(u) - u^3", boundary="neumann", length="pi, pi")


def test_the_limit_on_modes_belongs_to_the_space():
    with pytest.raises(BadInput, match="513 modes; the limit is 512"):
        kscap.flow(kscap.chafee_infante(1), [1], 1, settings=Settings(modes=513))
    with pytest.raises(BadInput, match="limit is 4096"):
        kscap.flow(SQUARE, np.zeros(4097), 1)
    room.require_room(SQUARE.space, 513, 0, None)


def test_a_run_that_would_not_fit_is_refused(monkeypatch):
    monkeypatch.setattr(room, "available_bytes", lambda: room.needed_bytes(2000, 10))
    room.require_room(SQUARE.space, 2000, 10, None)
    with pytest.raises(
        BadInput, match=r"2000 modes and 11 columns needs about .* GB are available"
    ):
        kscap.flow(SQUARE, np.zeros(11), 1, derivative=True, settings=Settings(modes=2000))


def test_a_container_limits_the_available_memory(monkeypatch, tmp_path):
    monkeypatch.setattr(room, "_GROUP", tmp_path)
    (tmp_path / "memory.stat").write_text("file 5\nanon 300\n")
    (tmp_path / "memory.max").write_text("max\n")
    assert 1e6 < room.available_bytes() < 1e15
    (tmp_path / "memory.max").write_text("1000\n")
    assert room.available_bytes() == 700


def test_a_run_does_not_grow_past_the_memory(monkeypatch):
    state = "u = cos(x)*cos(y)"
    assert kscap.flow(SQUARE, state, "0.01").statistics.modes > 60
    monkeypatch.setattr(room, "available_bytes", lambda: room.needed_bytes(60, 0))
    with pytest.raises(BadInput, match=r"needs more than \d+ modes.*available holds 60"):
        kscap.flow(SQUARE, state, "0.01")
