"""The engines and the checker stay apart, so that one bug cannot agree with itself."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

from makespan.methods import METHODS

SOLVERS = ("ortools", "pulp", "highspy")
ORACLES = ("makespan.models.oracles",)
OWN = {
    "models": ["models"],
    "heuristics": ["models", "heuristics"],
    "verify": ["models", "verify"],
}
FORBIDDEN = {
    "heuristics": SOLVERS,
    "models": ("numba",),
    "models/problems": (*SOLVERS, *ORACLES),
    "models/formats": (*SOLVERS, *ORACLES),
    "models/oracles/cpsat": ("pulp", "highspy"),
    "models/oracles/milp": ("ortools",),
    "verify/checker": (*SOLVERS, "numba"),
    "verify/enumeration": (*SOLVERS, "numba"),
}

# All that two engines may have in common: plain data, and the run that they report to.
# Nothing here may work out a bound, a horizon or a walk through a calendar.
SHARED = (
    "models.errors",
    "models.garbage",
    "models.problems",
    "models.problems.base",
    "models.problems.general",
    "models.problems.general.parts",
    "models.problems.times",
    "models.results.plan",
    "models.results.result",
    "models.results.schedule",
    "models.runs",
    "models.runs.limits",
    "models.runs.options",
    "models.runs.run",
)
ENGINES = {  # with what else each may use
    "heuristics": ("models.problems.general.forms",),  # no other engine restates a problem by it
    "models/oracles/cpsat": ("models.oracles.formulation",),
    "models/oracles/milp": ("models.oracles.formulation", "models.formats.files"),
    "verify/checker": ("models.display", "verify.answers"),
    "verify/enumeration": (),
}


def imports(folder):
    """(file, dotted name) for every import, also those inside functions."""
    found = []
    for path in Path(folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                found += [(path, alias.name) for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path}: import by full name"
                found += [(path, f"{node.module}.{alias.name}") for alias in node.names]
    assert found
    return found


@pytest.mark.parametrize("folder", OWN)
def test_a_layer_imports_only_those_below_it(folder):
    allowed = tuple(f"makespan.{layer}." for layer in OWN[folder])
    assert [
        i for i in imports(folder) if i[1].startswith("makespan") and not i[1].startswith(allowed)
    ] == []


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_no_engine_imports_anothers_library(folder):
    assert [found for found in imports(folder) if found[1].startswith(FORBIDDEN[folder])] == []


@pytest.mark.parametrize("engine", ENGINES)
def test_engines_share_only_what_is_listed(engine):
    own = f"makespan.{engine.replace('/', '.')}."
    allowed = {f"makespan.{module}" for module in (*SHARED, *ENGINES[engine])}
    foreign = [i for i in imports(engine) if i[1].startswith("makespan") and own not in i[1]]
    assert [i for i in foreign if i[1].rpartition(".")[0] not in allowed] == []


@pytest.mark.parametrize("kind", METHODS)
def test_auto_owns_up_to_every_oracle_that_it_uses(kind):
    source = Path(f"api/auto/{kind.replace('-', '_')}.py").read_text("utf-8")
    used = {oracle for oracle in ("cpsat", "milp") if oracle in source}
    assert METHODS[kind]["auto"].engines == {"native", *used}


def test_importing_the_package_loads_nothing_heavy():
    script = "import sys, makespan; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    heavy = {*SOLVERS, "numba", "networkx", "matplotlib", "hypothesis", "openpyxl", "typer", "rich"}
    assert heavy.isdisjoint(loaded)
