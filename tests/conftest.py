"""Fixtures and settings for the whole suite."""

import os

# Before numpy loads its BLAS.
for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

from pathlib import Path  # noqa: E402

import pytest  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def shared():
    """The folder of outside data beside the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        reason = f"needs the outside data in {folder}"
        if os.environ.get("KSCAP_REQUIRE_SHARED"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder


def pytest_generate_tests(metafunc):
    if "kernel" in metafunc.fixturenames:
        from kscap import _core

        metafunc.parametrize("kernel", _core.kernels(), indirect=True)


@pytest.fixture
def kernel(request):
    """Runs the test once on each matrix kernel that this machine has."""
    from kscap import _core

    before = _core.kernel()
    _core.select_kernel(request.param)
    yield request.param
    _core.select_kernel(before)
