"""A short `ga`, the exact methods while a proof is within reach, and `ga` for the time left."""

from makespan.auto import use
from makespan.heuristics.project.bnb import close_gap, refusal
from makespan.heuristics.project.network import Network, network_of
from makespan.heuristics.project.tasks import count_tasks
from makespan.models.problems import Project
from makespan.models.runs.run import Run

_FEW_TASKS, _SOME_TASKS = 40, 100  # up to which bnb nearly always ends, and often does
_NODES_A_SECOND = 5 * 10**6
_WARM_UP = 100  # times as many schedules as at first, to see whether CP-SAT has a chance
_CPSAT_JOBS = 300
_CPSAT_GAP = 0.06  # beyond which it seldom finds a proof
_CPSAT_SECONDS = 0.2  # the least that is worth its start


def solve(problem: Project, run: Run) -> None:
    """An iteration is one schedule of `ga`. With a limit on those, CP-SAT is left out."""
    network, limits = network_of(problem), run.limits
    schedules = min(1 + network.size**2, 1 + 10**6 // network.size, limits.iterations or 10**9)
    use("ga", problem, first := run.phase(workers=1, iterations=schedules))
    run.count(first.iterations)
    if run.finished:
        return
    if refusal(network) is None:
        _branch(run, network)
    if limits.iterations is None and network.size <= _CPSAT_JOBS:
        seconds, schedules = run.seconds_left / 10, _WARM_UP * schedules
        use("ga", problem, run.phase(seconds=seconds, iterations=schedules, seed=limits.seed + 1))
        share = _cpsat_share(run, network)
        if share and (seconds := share * run.seconds_left) >= _CPSAT_SECONDS:
            use("cpsat", problem, run.phase(seconds=seconds))
    use("ga", problem, run)


def _branch(run: Run, network: Network) -> None:
    """Counted in nodes, never by the clock, so that a run can repeat."""
    tasks, limits = count_tasks(network), run.limits
    share = 0.6 if tasks <= _FEW_TASKS else 0.15 if tasks <= _SOME_TASKS else 0.01
    nodes = share * min(limits.seconds, 3600) * limits.workers * _NODES_A_SECOND
    if limits.iterations is not None:
        nodes = share * limits.iterations * network.size
    close_gap(run.phase(iterations=1 + int(nodes)), network)
    run.stats["methods"].append("bnb")


def _cpsat_share(run: Run, network: Network) -> float:
    """Only CP-SAT proves much with calendars or splitting, or finds what `ga` cannot."""
    objective, bound = run.objective, run.bound or 0
    if objective is None or run.limits.seconds == float("inf"):
        return 1
    if network.has_calendar or any(network.splittable):
        return 0.5
    return 0.25 if objective - bound <= _CPSAT_GAP * objective else 0
