"""PuLP's other solvers are believed only as far as their statuses are known to be right."""

import subprocess
import sys
import threading

import pulp
import pytest

import makespan
from makespan.models.oracles.milp import base
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

SHOP = makespan.JobShop([[(0, 3), (1, 2), (2, 2)], [(0, 2), (2, 1), (1, 4)], [(1, 4), (2, 3)]])
OPTIMUM = 11


def installed(solver):
    return pytest.mark.skipif(solver not in pulp.listSolvers(True), reason=f"needs {solver}")


@pytest.fixture
def scip(monkeypatch):
    """Put a function in the place of `LpProblem.solve`, under the name of a solver."""

    def pretend(solve):
        monkeypatch.setattr(pulp, "listSolvers", lambda onlyAvailable: ["SCIP_CMD"])
        monkeypatch.setattr(pulp, "getSolver", lambda name, **options: pulp.HiGHS(msg=False))
        monkeypatch.setattr(pulp.LpProblem, "solve", solve)
        return makespan.solve(SHOP, "milp,solver=scip")

    return pretend


def test_an_unknown_solvers_optimal_is_only_feasible(scip):
    solve = pulp.LpProblem.solve
    result = scip(lambda model, solver: solve(model, solver))
    assert (result.status, result.objective, result.bound) == ("feasible", OPTIMUM, None)
    assert "not taken for a proof" in result.note


def test_an_unknown_solvers_infeasible_is_no_proof(scip):
    solve = pulp.LpProblem.solve

    def without_solution(model, solver):
        model += model.variables()[0] <= -1
        return solve(model, solver)

    assert scip(without_solution).status == "feasible"


def test_a_solver_that_fails_is_named_in_the_note(scip):
    def failing(model, solver):
        raise pulp.PulpSolverError("no licence")

    result = scip(failing)
    assert result.status == "feasible"
    assert "SCIP_CMD failed" in result.note
    assert "no licence" in result.note


def test_a_solvers_program_ends_with_the_run(monkeypatch):
    run, children = Run(Limits.checked(60, 1, 0, None, None)), []

    def solving_for_a_minute(model, solver):
        command = [sys.executable, "-c", "import time; time.sleep(60)", solver.tmpDir]
        children.append(subprocess.Popen(command))
        threading.Timer(0.1, run.stop).start()
        children[0].wait()
        raise pulp.PulpSolverError("killed")

    monkeypatch.setattr(pulp, "listSolvers", lambda onlyAvailable: ["SCIP_CMD"])
    monkeypatch.setattr(pulp, "getSolver", lambda name, **options: pulp.HiGHS(msg=False))
    monkeypatch.setattr(pulp.LpProblem, "solve", solving_for_a_minute)
    base.solve(SHOP, run, solver="scip")
    assert children[0].returncode != 0


@installed("GLPK_CMD")
def test_glpk_gives_a_schedule():
    result = makespan.solve(SHOP, "milp,solver=glpk")
    assert (result.status, result.objective) == ("feasible", OPTIMUM)


@installed("PULP_CBC_CMD")
def test_cbc_with_large_times_ends_in_a_schedule():
    project = makespan.Project.from_dict(
        {
            "resources": [{"capacity": 5}, {"capacity": 5}],
            "jobs": [
                {"duration": 193245, "demands": [2, 5], "successors": [2]},
                {"duration": 147278, "demands": [0, 1]},
                {"duration": 1, "demands": [0, 2]},
                {"duration": 3, "demands": [1, 3]},
            ],
        }
    )
    result = makespan.solve(project, "milp,solver=cbc")
    assert result.objective >= 193245 + 147278
    assert result.bound is None
