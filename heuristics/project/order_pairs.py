"""`order-pairs`: add arcs until the earliest starts fit the resources (Yamamoto 1967)."""

from collections import Counter
from typing import Annotated, Literal

from makespan.heuristics.project.bound import lower_bound
from makespan.heuristics.project.network import Network, network_of
from makespan.heuristics.project.planning import MAX_CONFLICTS, offer
from makespan.heuristics.project.priorities import RuleA, RuleB, RuleC, Weight
from makespan.heuristics.project.sweep import CALENDAR, Pair, Sweep
from makespan.models.problems import JobShop, Project
from makespan.models.runs.options import Between
from makespan.models.runs.run import Run

Rule = Literal["a", "b", "c"]
Share = Annotated[float, Between(0, 1)]
Factor = Annotated[float, Between(0, 10**6)]

_GRACE = 5000  # steps that a pass may take whatever the limits, as it has nothing to show before
_MAX_PAIRS = 1_000_000
_MAX_TABLE = 2_000_000  # jobs named in all lines of the conflict table


def solve(
    problem: Project,
    run: Run,
    *,
    rule: Rule = "a",
    weight: Weight = "successors",
    a: Share = 0.5,
    b: Factor = 1.0,
) -> None:
    """One pass. `weight`, `a` and `b` belong to rule C."""
    network = network_of(problem)
    add_pairs(problem, run, network, rule_for(network, rule, weight, a, b))


def rule_for(network: Network, rule: Rule, weight: Weight, a: float, b: float) -> RuleA:
    return RuleC(network, weight, a, b) if rule == "c" else RuleB() if rule == "b" else RuleA()


def add_pairs(problem: Project | JobShop, run: Run, network: Network, rule: RuleA) -> None:
    """The procedure of section 4."""
    run.prove(lower_bound(network))
    sweep, chooser, steps = Sweep(network), _Chooser(rule, run), 0
    while sweep.unfinished:
        pairs: list[Pair] = []
        while (resource := sweep.overloaded()) is not None:
            if not chooser.resolve(sweep, resource, pairs):
                return None
        for pair in pairs:
            # Footnote 3: a later pair can make room for the J of an earlier one.
            needed = not sweep.fits(pair.after)
            sweep.record(pair, needed=needed)
            if not needed:
                sweep.restore(pair.after)
        run.stats["conflicts"] = chooser.count
        if (steps := steps + 1 + len(pairs)) > _GRACE and run.finished:
            return None
        if chooser.count > _MAX_PAIRS or sweep.length > network.horizon:
            return run.remark(f"no schedule was found in {chooser.count:,} conflicts")
        if sweep.unfinished:
            sweep.advance()
    return offer(problem, run, sweep)


class _Chooser:
    def __init__(self, rule: RuleA, run: Run) -> None:
        self.count = 0
        self._rule, self._run = rule, run
        self._table_room = _MAX_TABLE
        self._calendar_waits = Counter[int]()

    def resolve(self, sweep: Sweep, resource: int, pairs: list[Pair]) -> bool:
        """Withdraw jobs until the resource is enough. False if the pass has to end."""
        jobs, capacity = sweep.conflict_set(resource), sweep.capacity(resource)
        ends, ranks = sweep.ends(resource, jobs), self._rule.ranks(sweep, resource, jobs)
        patience = 10 * len(sweep.network.uses[resource].calendar.ends)
        while sweep.load[resource] > capacity:
            # Jobs could push each other from period to period for ever. Arcs between them end that.
            options = [
                (end + rank, tie, before == CALENDAR, after, before, end)
                for rank, tie, after in ranks[:2]
                for end, before in ends[:3]
                if before != after
                and (before != CALENDAR or len(jobs) == 1 or self._calendar_waits[after] < patience)
            ]
            if not options:
                self._run.remark("this order of jobs misses a calendar that closes for good")
                return False
            if len(jobs) > _GRACE and self._run.finished:
                return False
            *_, after, before, end = min(options)
            pair = Pair(before, after, end, resource)
            if self.count < MAX_CONFLICTS and self._table_room > 0:
                self._table_room -= len(jobs)
                pair = sweep.in_context(pair, jobs)
            pairs.append(pair)
            self.count += 1
            self._calendar_waits[after] += before == CALENDAR
            ends.remove((sweep.running[after], after))
            jobs.remove(after)
            sweep.withdraw(after)
            if self._rule.varies and jobs:
                ranks = self._rule.ranks(sweep, resource, jobs)
            else:
                del ranks[ranks[0][2] != after]
        return True
