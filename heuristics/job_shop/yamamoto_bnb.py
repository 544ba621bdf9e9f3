"""`yamamoto-bnb`: one conflicting pair in either order (Yamamoto 1967, section 7)."""

from makespan.heuristics.job_shop.order_pairs import network_of
from makespan.heuristics.project.sweep import Pair, Sweep
from makespan.heuristics.project.yamamoto_bnb import Branch, best_pairs, search
from makespan.models.problems import JobShop
from makespan.models.runs.run import Run


def solve(problem: JobShop, run: Run) -> None:
    """An iteration is one node."""
    search(problem, run, network_of(problem), _both_ways, exact=True)


def _both_ways(sweep: Sweep, machine: int, steps: list[int]) -> list[Branch]:
    ((_, pair),) = best_pairs(sweep, machine, steps, 1)
    reverse = Pair(pair.after, pair.before, sweep.running[pair.after], machine)
    return [
        (max(way.until + sweep.tail(way.after), _machine_bound(sweep, way, steps)), way)
        for way in (pair, reverse)
    ]


def _machine_bound(sweep: Sweep, pair: Pair, steps: list[int]) -> int:
    """The machine's remaining work, from the earliest start of any of it, and the least rest.

    Equation 7.5 counts from the start of I, which is too late if a third step began before I.
    """
    network = sweep.network
    left: list[int] = [
        step for step in network.uses[pair.resource].jobs.tolist() if not sweep.done[step]
    ]
    start = min(sweep.start[step] for step in steps if step != pair.after)
    rest = min(network.tails[step] - network.duration[step] for step in left)
    return start + sum(network.duration[step] for step in left) + rest
