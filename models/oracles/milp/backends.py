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
    column = {variable.name: index for index, variable in enumerate(model.variables())}
    highs: Any = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if (arrays := _for_highs(model, column, run)) is None:
        return True
    if highs.passModel(arrays) == highspy.HighsStatus.kError:
        raise Declined("HiGHS refused the model: one of its numbers is too large")

    def found(values: Any) -> None:
        # PuLP 3 leaves out a variable that no row uses.
        report(lambda v: values[column[v.name]] if v.name in column else v.lowBound)

    def poll(event: Any) -> None:
        prove(event.data_out.mip_dual_bound)
        if run.finished:
            event.interrupt()

    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.99)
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


def _for_highs(model: Any, column: dict[str, int], run: Run) -> highspy.HighsLp | None:
    """None once the run has finished. PuLP's own loader takes seconds, and cannot be stopped."""
    starts, indices, factors, lows, highs = [0], [], [], [], []
    for row in _rows(model):
        if run.finished:
            return None
        for variable, factor in row.items():
            indices.append(column[variable.name])
            factors.append(factor)
        starts.append(len(indices))
        lows.append(-math.inf if row.sense == pulp.LpConstraintLE else -row.constant)
        highs.append(math.inf if row.sense == pulp.LpConstraintGE else -row.constant)
    variables, kinds = model.variables(), highspy.HighsVarType
    costs = {variable.name: cost for variable, cost in model.objective.items()}
    arrays = highspy.HighsLp()
    arrays.num_col_, arrays.num_row_ = len(variables), len(lows)
    arrays.col_cost_ = [costs.get(name, 0) for name in column]
    arrays.col_lower_ = [-math.inf if v.lowBound is None else v.lowBound for v in variables]
    arrays.col_upper_ = [math.inf if v.upBound is None else v.upBound for v in variables]
    arrays.integrality_ = [
        kinds.kContinuous if v.cat == pulp.LpContinuous else kinds.kInteger for v in variables
    ]
    arrays.row_lower_, arrays.row_upper_ = lows, highs
    matrix = arrays.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_, matrix.index_, matrix.value_ = starts, indices, factors
    return arrays


def _rows(model: Any) -> Any:
    return model.constraints() if callable(model.constraints) else model.constraints.values()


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
        run.remark(f"PuLP reports {verdict!r} from {name}, which{where} is not taken for a proof")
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
    for row in _rows(model):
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
