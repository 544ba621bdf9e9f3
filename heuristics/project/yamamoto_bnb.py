"""`yamamoto-bnb`: depth first over the pairs of each conflict set (Yamamoto 1967, section 6).

Jobs that overlap two by two all run at one time. So in a valid schedule some job of a conflict set
follows another or starts after the calendar's period, and trying all pairs misses nothing.
"""

from collections.abc import Callable
from heapq import nsmallest
from typing import Literal, NamedTuple

from makespan.heuristics.project.calendars import FOREVER, LAST_TIME, OUT_OF_REACH
from makespan.heuristics.project.network import Network, network_of
from makespan.heuristics.project.order_pairs import add_pairs
from makespan.heuristics.project.planning import offer
from makespan.heuristics.project.priorities import RuleA
from makespan.heuristics.project.sweep import CALENDAR, Pair, Sweep
from makespan.models.errors import Declined, Infeasible
from makespan.models.problems import JobShop, Project
from makespan.models.runs.run import Run

Branch = tuple[int, Pair]  # with a bound on the makespan below it
Branching = Callable[[Sweep, int, list[int]], list[Branch]]  # from a resource and its conflict set
Tried = dict[
    tuple[int, int], int
]  # by I and J, the `until` of pairs whose schedules have been seen

_MAX_CELLS = 4 * 10**6  # jobs and branches, over all open nodes
_MAX_SET = 300


class _Node(NamedTuple):
    sweep: Sweep
    jobs: list[int]
    branches: list[Branch]  # the best last
    tried: Tried


def solve(problem: Project, run: Run, *, branching: Literal["all", "reduced"] = "all") -> None:
    """`reduced` is the paper's form, which can miss the optimum. An iteration is one node."""
    network = network_of(problem)
    if branching == "reduced":
        search(problem, run, network, _best_for_each_job, exact=False)
    elif any(network.splittable):
        search(problem, run, network, _all_pairs, exact=False)
        if not run.solved:
            run.remark("yamamoto-bnb splits jobs only at conflicts, so its search proves nothing")
    else:
        search(problem, run, network, _all_pairs, exact=True)


def search(
    problem: Project | JobShop, run: Run, network: Network, branching: Branching, *, exact: bool
) -> None:
    run.stats["nodes"] = 0
    add_pairs(problem, run, network, RuleA())
    stack: list[_Node] = []
    sweep: Sweep | None = Sweep(network)
    tried: Tried = {}
    while sweep is not None:
        best = network.horizon + 1 if run.objective is None else run.objective
        resource = sweep.overloaded()
        if run.finished:
            return
        if sweep.length < best and resource is None:
            if sweep.unfinished:
                sweep.advance()
                continue
            offer(problem, run, sweep)
            best = sweep.now
        elif sweep.length < best and resource is not None:
            jobs = sweep.conflict_set(resource)
            if len(jobs) > _MAX_SET or len(stack) * (network.size + len(jobs) ** 2) > _MAX_CELLS:
                run.remark("the tree is too large to search")
                return
            branches = [b for b in branching(sweep, resource, jobs) if _is_new(b[1], tried)]
            stack.append(_Node(sweep, jobs, branches[::-1], tried))
        sweep = None
        while stack and sweep is None:
            parent, jobs, branches, seen = stack[-1]
            if not branches:
                stack.pop()
            elif (branch := branches.pop())[0] < best:
                sweep, tried = _child(parent, branch[1], jobs), seen.copy()
                if exact:
                    seen[branch[1][:2]] = branch[1].until
                run.count(1)
                run.stats["nodes"] += 1
    if exact and run.objective is None:
        if network.horizon == LAST_TIME:
            raise Declined(OUT_OF_REACH)
        raise Infeasible("no order of the jobs fits before the calendars close")
    if exact and run.objective is not None:
        run.prove(run.objective)


def _is_new(pair: Pair, tried: Tried) -> bool:
    if pair.until >= tried.get((CALENDAR, pair.after), FOREVER):
        return False
    return pair.before == CALENDAR or pair[:2] not in tried


def _child(parent: Sweep, pair: Pair, jobs: list[int]) -> Sweep:
    child = parent.copy()
    pair = child.in_context(pair, jobs)
    child.withdraw(pair.after)
    child.record(pair, needed=True)
    return child


def best_pairs(sweep: Sweep, resource: int, jobs: list[int], count: int) -> list[Branch]:
    """By rule A, each with the length of the path through it (3.1)."""
    ends = sweep.ends(resource, jobs)
    options = (
        (end + tail, tail, after, before, end)
        for after in jobs
        for tail in [sweep.tail(after)]
        for end, before in ends
        if before != after
    )
    return [
        (length, Pair(before, after, end, resource))
        for length, _, after, before, end in nsmallest(count, options)
    ]


def _all_pairs(sweep: Sweep, resource: int, jobs: list[int]) -> list[Branch]:
    return best_pairs(sweep, resource, jobs, len(jobs) ** 2)


def _best_for_each_job(sweep: Sweep, resource: int, jobs: list[int]) -> list[Branch]:
    best: dict[int, Branch] = {}
    for branch in _all_pairs(sweep, resource, jobs):
        best.setdefault(branch[1].after, branch)
    return list(best.values())
