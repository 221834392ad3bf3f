"""Reads and sets the floating-point controls of this thread, as another library might."""

import ctypes
import platform
import sys
from contextlib import contextmanager

import pytest

# The 32-bit word of glibc's fenv_t that controls double arithmetic (MXCSR, FPCR), and its fields.
_LAYOUTS = {
    "x86_64": (7, {"up": 2 << 13, "down": 1 << 13, "zero": 3 << 13, "flush": 1 << 15 | 1 << 6}),
    "aarch64": (0, {"up": 1 << 22, "down": 2 << 22, "zero": 3 << 22, "flush": 1 << 24}),
}
if sys.platform != "linux" or platform.machine() not in _LAYOUTS:
    pytest.skip("knows the controls of Linux on x86-64 and aarch64 only", allow_module_level=True)

_WORD, _FIELDS = _LAYOUTS[platform.machine()]
_LIBM = ctypes.CDLL(None)
MODES = ["nearest", *_FIELDS]


def _read():
    words = (ctypes.c_uint32 * 8)()
    assert _LIBM.fegetenv(words) == 0
    return words


def controls():
    """The rounding mode and the flushing bits."""
    return _LIBM.fegetround(), _read()[_WORD] & (_FIELDS["zero"] | _FIELDS["flush"])


def switch_to(mode):
    words = _read()
    words[_WORD] = words[_WORD] & ~(_FIELDS["zero"] | _FIELDS["flush"]) | _FIELDS.get(mode, 0)
    assert _LIBM.fesetenv(words) == 0


@contextmanager
def disturbed(mode):
    """Runs a block in `mode`, and checks that the block leaves the controls as it found them."""
    switch_to(mode)
    try:
        before = controls()
        yield
        assert controls() == before
    finally:
        switch_to("nearest")
