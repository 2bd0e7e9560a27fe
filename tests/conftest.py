import json
import os
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from equipot.cli import main
from equipot.legacy.build import compilers

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "legacy: needs the Fortran and C build")
    if os.environ.get("EQUIPOT_REQUIRE_LEGACY") and not compilers():
        raise pytest.UsageError("the legacy build is required, and absent")


def pytest_runtest_setup(item):
    if item.get_closest_marker("legacy") and not compilers():
        pytest.skip("the legacy build is absent")


@pytest.fixture(params=["port", pytest.param("legacy", marks=pytest.mark.legacy)])
def engine(request):
    return request.param


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def cli(capsys):
    """Run the `equipot` command in this process."""

    def invoke(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return invoke
