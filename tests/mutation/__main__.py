"""Mutation testing of the two checkers with mutmut. The arguments are those of `mutmut run`.

mutmut names a module by its path, so it works on a copy that is laid out as the installed package.
The copy keeps its results: a second run tries only what a change may have affected.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

from tests.mutation.survivors import report, verdicts

ROOT = Path(__file__).parents[2]
SCRATCH = ROOT / "build" / "mutation"
FOLDERS = {
    "api": "makespan",
    "models": "makespan/models",
    "heuristics": "makespan/heuristics",
    "verify": "makespan/verify",
    "tests": "tests",
}
# mutmut passes over a function with a decorator. These two only save time.
DECORATORS = re.compile(rb"^@(collector_paused\(\)|cache)\n", re.MULTILINE)


def lay_out():
    for folder, place in FOLDERS.items():
        for file in (ROOT / folder).rglob("*.py"):
            content = DECORATORS.sub(b"", file.read_bytes()) if folder == "verify" else None
            keep(SCRATCH / place / file.relative_to(ROOT / folder), content or file.read_bytes())
    keep(SCRATCH / "pyproject.toml", Path(__file__).with_name("mutmut.toml").read_bytes())


def keep(file, content):
    """mutmut tells a change by a file's time."""
    if not file.exists() or file.read_bytes() != content:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)


def mutmut(*arguments):
    environment = {**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, "-m", "mutmut", *arguments]
    subprocess.run(command, cwd=SCRATCH, env=environment, check=True)


if __name__ == "__main__":
    lay_out()
    mutmut("run", *sys.argv[1:])
    os.chdir(SCRATCH)
    sys.exit(report(list(verdicts())))
