"""`ga` for the schedules, and `lcg` and `bnb` for the proof; or CP-SAT, where `lcg` declines."""

from functools import partial

from makespan.auto import note_method, use
from makespan.auto.pincer import Pincer
from makespan.auto.turns import Turns
from makespan.heuristics.project import beam
from makespan.heuristics.project.bnb import close_gap, refusal
from makespan.heuristics.project.network import Network, network_of
from makespan.heuristics.project.tasks import count_tasks
from makespan.heuristics.project.together import prices_of
from makespan.models.problems import Project
from makespan.models.runs.run import Run

_FEW_TASKS, _SOME_TASKS = 40, 100  # up to which bnb nearly always ends, and often does
_SOME_JOBS = 150  # beyond which ga stays far from the optimum
_NODES_A_SECOND = 5 * 10**6
_SCHEDULES_A_CONFLICT = 10  # which take about as long
_SECONDS_A_JOB = 1e-4  # to set lcg up
_WARM_UP = 100  # times as many schedules as at first, to see whether CP-SAT has a chance
_CPSAT_JOBS = 300
_CPSAT_SECONDS = 0.2  # the least that is worth its start


def solve(problem: Project, run: Run) -> None:
    """An iteration is one schedule of `ga`. With a limit on those, CP-SAT is left out."""
    network, limits = network_of(problem), run.limits
    schedules = min(1 + network.size**2, 1 + 10**6 // network.size, limits.iterations or 10**9)
    use("ga", problem, first := run.phase(workers=1, iterations=schedules))
    run.count(first.iterations)
    if run.finished:
        return
    if network.size > _SOME_JOBS:
        _price(problem, network, run)
    if not any(network.splittable):
        pincer = Pincer(problem, run, partial(_search, problem, network), _SCHEDULES_A_CONFLICT)
        pincer.close(schedules, _SECONDS_A_JOB * network.size)
    _branch(run, network)
    if limits.iterations is None and network.size <= _CPSAT_JOBS:
        seconds, schedules = run.seconds_left / 10, _WARM_UP * schedules
        use("ga", problem, run.phase(seconds=seconds, iterations=schedules, seed=limits.seed + 1))
        seconds = run.seconds_left if run.objective is None else run.seconds_left / 2
        if seconds >= _CPSAT_SECONDS:
            use("cpsat", problem, run.phase(seconds=seconds))
    use("ga", problem, run)


def _price(problem: Project, network: Network, run: Run) -> None:
    """Where few jobs can run together, their prices give a bound and guide a beam search."""

    def work(turn: Run) -> None:
        prices = prices_of(network, turn)
        if prices is not None and not network.has_calendar and not turn.finished:
            beam.widen(problem, network, prices, turn)
            note_method("beam", turn)

    Turns(run).give(work, min(0.95, 0.1 + (network.size / 1200) ** 2))


def _search(problem: Project, network: Network, run: Run) -> None:
    """`bnb` can be far quicker than `lcg` on a small project that is very tight."""
    if network.size <= _SOME_TASKS:
        _branch(run, network)
    use("ga", problem, run)


def _branch(run: Run, network: Network) -> None:
    """Counted in nodes, never by the clock, so that a run can repeat."""
    if run.finished or refusal(network):
        return
    tasks, limits = count_tasks(network), run.limits
    share = 0.6 if tasks <= _FEW_TASKS else 0.1 if tasks <= _SOME_TASKS else 0.01
    nodes = share * min(limits.seconds, 3600) * limits.workers * _NODES_A_SECOND
    if limits.iterations is not None:
        nodes = share * limits.iterations * network.size
    close_gap(run.phase(iterations=1 + int(nodes)), network)
    note_method("bnb", run)
