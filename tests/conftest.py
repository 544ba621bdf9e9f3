import json
import signal
from pathlib import Path
from typing import NamedTuple

import pytest

from makespan import cli
from makespan.auto import stand_in


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A kind's tests stay in one process, so that its kernels are compiled only once."""
    for item in items:
        if item.path.parent != Path(__file__).parent:
            item.add_marker(pytest.mark.xdist_group(item.path.parent.name))


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_is_heard():
    """A shell starts a background job with SIGINT ignored, and its tests would wait for ever."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def native_auto(monkeypatch):
    """The tests of `auto` are about the native methods, whether or not those are compiled yet."""
    monkeypatch.setattr(stand_in, "_OFTEN", 0)


class Finished(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def command(capsys):
    """Run the `makespan` command in this process."""

    def run(*arguments):
        code = cli.run([str(argument) for argument in arguments])
        return Finished(code, *capsys.readouterr())

    return run
