"""Handing a PuLP model to a solver, and believing only what it has proved."""

import math
from collections.abc import Callable
from typing import Any

import highspy
import pulp

from makespan.models.errors import unknown
from makespan.models.runs.run import Run

Report = Callable[[Callable[[Any], float]], None]  # takes a function from a variable to its value

_NOT_MILP_ORACLES = {"CPSAT", "GLOP"}  # the other oracle's engine, and one without integers
_SHORT_NAMES = {"PULP_CBC_CMD": "cbc", "COIN_CMD": "cbc"}


def optimise(model: Any, solver: str, hints: dict[str, float], run: Run, report: Report) -> bool:
    """Minimise an integer objective. Returns False if the model is proved infeasible."""
    if solver.lower() == "highs":
        return run.finished or _with_highs(model, hints, run, report)
    name = installed_solver(solver)
    return run.finished or _with_other(model, name, run, report)


def installed_solver(name: str) -> str:
    """PuLP's name for a solver."""
    installed = {
        _SHORT_NAMES.get(solver, solver.lower().removesuffix("_cmd")): solver
        for solver in reversed(pulp.listSolvers(onlyAvailable=True))
        if solver not in _NOT_MILP_ORACLES
    }
    for short, full in installed.items():
        if name.lower() in (short, full.lower()):
            return str(full)
    raise unknown("or uninstalled MILP solver", name, sorted(installed))


def _with_highs(model: Any, hints: dict[str, float], run: Run, report: Report) -> bool:
    loader = pulp.HiGHS(msg=False, gapRel=0, gapAbs=0.99)
    if hasattr(loader, "createAndConfigureSolver"):  # PuLP 3
        loader.createAndConfigureSolver(model)
    loader.buildSolverModel(model)
    highs = model.solverModel
    column = {variable.name: index for index, variable in enumerate(model.variables())}

    def found(values: Any) -> None:
        # PuLP 3 leaves out a variable that no row uses.
        report(lambda v: values[column[v.name]] if v.name in column else v.lowBound)

    def poll(event: Any) -> None:
        _prove(run, event.data_out.mip_dual_bound)
        if run.finished:
            event.interrupt()

    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", run.seconds_left)
    highs.setOptionValue("threads", run.limits.workers)
    highs.setOptionValue("random_seed", run.limits.seed % 2**31)
    if run.limits.iterations is not None:
        highs.setOptionValue("mip_max_nodes", min(run.limits.iterations, 2**31 - 1))
    if known := [name for name in hints if name in column]:
        highs.setSolution(len(known), [column[n] for n in known], [hints[n] for n in known])
    highs.cbMipImprovingSolution.subscribe(lambda event: found(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(poll)
    highs.run()
    highspy.Highs.resetGlobalScheduler(True)  # or its threads outlive the search

    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return False
    info = highs.getInfo()
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        found(highs.getSolution().col_value)
    if info.valid:
        run.stats["nodes"] = max(0, info.mip_node_count)
        _prove(run, info.mip_dual_bound)
    return True


def _with_other(model: Any, name: str, run: Run, report: Report) -> bool:
    seconds = None if math.isinf(run.seconds_left) else max(0.1, run.seconds_left - 0.2)
    outcome = model.solve(pulp.getSolver(name, msg=False, gapRel=0, timeLimit=seconds))
    if isinstance(outcome, int):  # PuLP 3, which says "Optimal" at a time limit too
        has_solution, optimal = model.sol_status in (1, 2), model.sol_status == 1
        infeasible = outcome == pulp.LpStatusInfeasible
    else:
        has_solution, optimal = outcome.has_solution, outcome.status.name == "Optimal"
        infeasible = outcome.status.name == "Infeasible"
    if has_solution:
        report(
            lambda variable: variable.lowBound if variable.varValue is None else variable.varValue
        )
    if optimal:
        _prove(run, pulp.value(model.objective))
    # CBC also says "infeasible" when its time runs out in preprocessing.
    return not infeasible or (seconds is not None and run.seconds_left <= 0.2)


def _prove(run: Run, bound: float) -> None:
    if math.isfinite(bound):
        run.prove(math.ceil(bound - 1e-3))  # 8.999999 and 9.000001 both mean 9
