import json
from pathlib import Path
from typing import NamedTuple

import pytest

from makespan import cli


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A kind's tests stay in one process, so that its kernels are compiled only once."""
    for item in items:
        if item.path.parent != Path(__file__).parent:
            item.add_marker(pytest.mark.xdist_group(item.path.parent.name))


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
