"""A cheap lower bound: each job alone, and the load of machines and renewables."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from makespan.heuristics.general.network import END, START, Network, network_of
from makespan.heuristics.general.shop import Shop, least_of_modes, shop_of
from makespan.heuristics.general.solutions import exact_sum, objective_of
from makespan.models.problems.general import ANY, General
from makespan.models.problems.times import Ints

_MOST_SETS = 300  # of machines, whose loads are looked at


def lower_bound(problem: General, shop: Shop | None = None, network: Network | None = None) -> int:
    shop = shop or shop_of(problem)
    network = network or network_of(problem, shop)
    ends, weights = _job_ends(problem, network), dict(problem.objective)
    weights.pop("earliness", None)
    bound = 0
    if factor := weights.pop("makespan", 0):
        loads = (*_machine_loads(problem, shop, network), *_resource_loads(problem))
        bound = factor * max([int(ends.max()), *loads])
    if weights:
        costs = least_of_modes(problem, problem.mode_cost)
        bound += objective_of(problem.with_objective(weights), ends, costs[:0], costs)
    return bound


def _job_ends(problem: General, network: Network) -> Ints:
    first, heads = problem.first_step[:-1], network.heads[:-1]
    in_turn = np.minimum.reduceat(heads[:, START], first) + np.add.reduceat(network.shortest, first)
    by_paths = np.maximum.reduceat(heads[:, END], first)
    return np.maximum(by_paths, np.where(problem.job_order == ANY, in_turn, 0))


def _machine_loads(problem: General, shop: Shop, network: Network) -> Iterator[int]:
    """For sets of machines, the time that the steps need which can run nowhere else.

    Each machine that takes part waits for one head and is followed by one tail (Carlier 1987).
    """
    machines, none = shop.modes.machine.tolist(), problem.num_machines
    numbers: dict[frozenset[int], int] = {}
    number = np.array(
        [
            numbers.setdefault(frozenset(machines[first:last]), len(numbers))
            for first, last in pairwise(problem.first_mode.tolist())
        ]
    )
    sets = list(numbers)
    loads = Counter(dict(enumerate(np.bincount(number, network.shortest) / list(map(len, sets)))))
    heaviest = [index for index, _ in loads.most_common(_MOST_SETS) if none not in sets[index]]
    members = np.split(np.argsort(number, kind="stable"), np.bincount(number).cumsum())
    pools = [(sets[index], heaviest) for index in heaviest]
    for pool, candidates in [*pools, *((pool, range(len(sets))) for pool in _groups(sets, none))]:
        steps = np.concatenate([members[index] for index in candidates if sets[index] <= pool])
        heads = np.sort(network.heads[steps, START])[: len(pool)].tolist()
        tails = np.sort(network.tails[steps, END])[: len(pool)].tolist()
        total, spans = exact_sum(network.shortest[steps]), []
        for used, (head, tail) in enumerate(zip(heads, tails, strict=True), 1):
            total += head + tail
            spans.append(-(-total // used))
        yield min(spans)


def _groups(sets: list[frozenset[int]], none: int) -> list[frozenset[int]]:
    """The largest few sets of machines that are joined by steps which can run on several."""
    group: dict[int, frozenset[int]] = {}
    for own in sets:
        if none not in own and not own <= group.get(min(own), frozenset()):
            joined = own.union(*{group[machine] for machine in own if machine in group})
            group.update(dict.fromkeys(joined, joined))
    return sorted(dict.fromkeys(group.values()), key=len, reverse=True)[:20]


def _resource_loads(problem: General) -> Iterator[int]:
    for resource, demands in zip(problem.resources, problem.mode_demands.T, strict=True):
        peak = resource.capacity or max((level for _, level in resource.calendar or ()), default=0)
        if peak and int(demands.max()) * int(problem.mode_duration.max()) < 2**63:
            yield -(-exact_sum(least_of_modes(problem, demands * problem.mode_duration)) // peak)
