"""Handing a PuLP model to a solver, and believing only what it has proved."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from tempfile import TemporaryDirectory
from typing import Any, Literal, NamedTuple

import highspy
import psutil
import pulp

from makespan.models.errors import Declined, brief, unknown
from makespan.models.runs.run import Run

Verdict = Literal["optimal", "infeasible"] | None

_NOT_MILP_ORACLES = {"CPSAT", "GLOP"}  # the other oracle's engine, and one without integers
_SHORT_NAMES = {"PULP_CBC_CMD": "cbc", "COIN_CMD": "cbc"}
_WHOLE_SECONDS = {"GLPK_CMD"}
_CBC_MAX_TIME = 10_000  # it is known to cut off schedules with times near 500,000
_HANDING_BACK = 0.2  # seconds for a solver to write its solution


class Task(NamedTuple):
    """A model with an integer objective to minimise, and where the findings go."""

    model: Any
    hints: dict[str, float]  # by variable name
    horizon: int
    report: Callable[[Callable[[Any], float]], None]  # takes the value of each variable
    prove: Callable[[float], None]


def optimise(task: Task, solver: str, run: Run) -> bool:
    """Returns False if the model is proved infeasible."""
    if solver.lower() == "highs":
        return run.finished or _with_highs(task, run)
    return _with_other(task, installed_solver(solver), run)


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


def _with_highs(task: Task, run: Run) -> bool:
    model, hints, _, report, prove = task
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
        prove(event.data_out.mip_dual_bound)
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
        prove(info.mip_dual_bound)
    return True


def _with_other(task: Task, name: str, run: Run) -> bool:
    """PuLP calls the last schedule of several solvers optimal, so only CBC's word counts."""
    is_cbc = _SHORT_NAMES.get(name) == "cbc"
    verdict = _call(task, name, run, **({"gapRel": 0} if is_cbc else {}))
    if is_cbc and verdict == "infeasible":  # its preprocessing says so wrongly, at times
        verdict = _call(task, name, run, gapRel=0, options=["preprocess off"])
    if verdict is None:
        return True
    if not is_cbc or abs(task.horizon) > _CBC_MAX_TIME:
        where = f" with times above {_CBC_MAX_TIME:,}" if is_cbc else ""
        run.remark(f"{name} says {verdict}, which{where} is not taken for a proof")
    elif verdict == "optimal":
        task.prove(pulp.value(task.model.objective))
    else:
        return run.objective is not None
    return True


def _call(task: Task, name: str, run: Run, **options: Any) -> Verdict:
    """Run a solver through PuLP, and report its solution."""
    if run.finished:
        return None
    model = task.model
    if math.isfinite(run.seconds_left):
        seconds = max(0.1, run.seconds_left - _HANDING_BACK)
        options["timeLimit"] = max(1, int(seconds)) if name in _WHOLE_SECONDS else seconds
    try:
        with _ending_with(run) as folder:
            solver = pulp.getSolver(name, msg=False, **options)
            solver.tmpDir = folder
            outcome = model.solve(solver)
    except Exception as failure:  # each of PuLP's back ends fails in its own way
        if run.finished:
            return None
        raise Declined(f"{name} failed: {brief(failure)}") from None
    if isinstance(outcome, int):  # PuLP 3, which says "Optimal" at a time limit too
        has_solution, optimal = model.sol_status in (1, 2), model.sol_status == 1
        infeasible = outcome == pulp.LpStatusInfeasible
    else:
        has_solution, optimal = outcome.has_solution, outcome.status.name == "Optimal"
        infeasible = outcome.status.name == "Infeasible"
    if has_solution and _holds(model):
        task.report(_value)
        return "optimal" if optimal else None
    # CBC also says "infeasible" when its time runs out in preprocessing.
    return "infeasible" if infeasible and run.seconds_left > _HANDING_BACK else None


def _value(variable: Any) -> Any:
    return variable.lowBound if variable.varValue is None else variable.varValue


def _holds(model: Any) -> bool:
    """At a time limit, some solvers hand back a relaxation or mere zeros as their solution."""
    for variable in model.variables():
        if (
            variable.cat == pulp.LpInteger
            and abs(_value(variable) - round(_value(variable))) > 0.01
        ):
            return False
    rows = model.constraints() if callable(model.constraints) else model.constraints.values()
    for row in rows:
        excess = row.constant + sum(factor * _value(variable) for variable, factor in row.items())
        if abs(excess) > 0.1 and excess * row.sense <= 0:
            return False
    return True


@contextmanager
def _ending_with(run: Run) -> Iterator[str]:
    """A folder for a solver's files. A program that works in it does not outlive the run."""
    returned = threading.Event()

    def watch(folder: str) -> None:
        while not returned.wait(0.02):
            late = run.seconds > run.limits.seconds + _HANDING_BACK
            if run.finished and (run.seconds_left or late):
                for child in psutil.Process().children(recursive=True):
                    with suppress(psutil.Error):
                        if any(folder in word for word in child.cmdline()):
                            child.kill()

    with TemporaryDirectory(prefix="makespan-", ignore_cleanup_errors=True) as folder:
        threading.Thread(target=watch, args=(folder,), daemon=True).start()
        try:
            yield folder
        finally:
            returned.set()
