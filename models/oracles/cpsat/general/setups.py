"""Setups, in the machine's open time.

Where no step in between can shorten a setup, a literal for each pair of steps is enough. Otherwise,
and to add the setups up, a circuit says which step follows which.
"""

from collections.abc import Iterator
from itertools import combinations, permutations
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from makespan.models.oracles.cpsat.general.clocks import Clocks
from makespan.models.oracles.cpsat.general.permutation import Order
from makespan.models.oracles.cpsat.general.steps import Option, Steps
from makespan.models.problems.times import Ints

Arcs = dict[tuple[int, int], Any]  # by the places of two options on their machine
_IDLE = -1  # the node before a machine's first step and after its last


class Setups:
    def __init__(self, steps: Steps, clocks: Clocks, order: Order | None) -> None:
        self._steps, self._model, self._clocks, self._order = steps, steps.model, clocks, order
        self._paid: list[tuple[Any, int]] = []
        self._shared: dict[tuple[int, ...], Arcs] = {}
        machines = [k for k in range(steps.problem.num_machines) if self._has_setups(k)]
        steps.afford(sum(len(steps.on_machine[k]) ** 2 for k in machines), "setups")
        for machine in machines:
            self._set_up(machine)

    @property
    def total(self) -> Any:
        """The sum of all setups, if the objective has that term."""
        return LinearExpr.weighted_sum([a for a, _ in self._paid], [n for _, n in self._paid])

    def _has_setups(self, machine: int) -> bool:
        spec = self._steps.problem.machines[machine]
        families = {option.task.step.family for option in self._steps.on_machine[machine]}
        known = sorted(family for family in families | {spec.family} if family is not None)
        if isinstance(spec.setups, int):
            return spec.setups > 0 and len(known) > 1
        return bool(families - {None}) and bool(spec.setups[np.ix_(known, known)].any())

    def _set_up(self, machine: int) -> None:
        options, closures = self._steps.on_machine[machine], self._steps.hours.of_machine[machine]
        times = self._times(machine)
        starts = [self._clocks.at_start(option, closures) for option in options]
        ends = [*(self._clocks.at_end(option, closures) for option in options), 0]
        counted = "setup-time" in self._steps.problem.objective
        if counted or self._has_shortcut(options, times):
            links = [(a, b, [arc]) for (a, b), arc in self._circuit(options).items() if b != _IDLE]
        else:
            links = list(self._pairs(options))
        for a, b, when in links:
            self._steps.go_on()
            setup = int(times[a, b])
            self._model.add(starts[b] >= ends[a] + setup).only_enforce_if(when)
            if counted and setup:
                self._paid.append((when[0], setup))

    def _times(self, machine: int) -> Ints:
        """From option to option. The last row is from the machine's first family."""
        spec = self._steps.problem.machines[machine]
        given = [
            *(option.task.step.family for option in self._steps.on_machine[machine]),
            spec.family,
        ]
        families = np.array([-1 if family is None else family for family in given])
        before, after = families[:, None], families[None, :-1]
        if isinstance(spec.setups, int):
            times = spec.setups * (before != after)
        else:
            times = spec.setups[before, after]
        return np.where((before < 0) | (after < 0), 0, times)

    def _has_shortcut(self, options: list[Option], times: Ints) -> bool:
        for via, option in enumerate(options):
            self._steps.go_on()
            if (times[:, via, None] + option.mode.duration + times[via] < times).any():
                return True
        return False

    def _pairs(self, options: list[Option]) -> Iterator[tuple[int, int, list[Any]]]:
        for b, option in enumerate(options):
            yield _IDLE, b, option.when
        for (a, one), (b, other) in combinations(enumerate(options), 2):
            self._steps.go_on()
            if one.task is other.task:
                continue
            both = one.when + other.when
            if not self._may_follow(other, one):
                yield a, b, both
                continue
            if self._order and one.task.job != other.task.job:
                first = self._order.before(one.task.job, other.task.job)
            else:
                first = self._model.new_bool_var("")
            yield a, b, [first, *both]
            yield b, a, [~first, *both]

    def _circuit(self, options: list[Option]) -> Arcs:
        """Under one order of the jobs, machines that surely see the same jobs once share theirs."""
        jobs = tuple(option.task.job for option in options)
        if self._order and len(set(jobs)) == len(jobs) and not any(o.when for o in options):
            if jobs not in self._shared:
                self._shared[jobs] = self._new_circuit(options)
            return self._shared[jobs]
        return self._new_circuit(options)

    def _new_circuit(self, options: list[Option]) -> Arcs:
        arcs: Arcs = {}
        for a, b in permutations(range(_IDLE, len(options)), 2):
            self._steps.go_on()
            if _IDLE in (a, b) or self._may_follow(options[a], options[b]):
                arcs[a, b] = self._model.new_bool_var("")
        loops = [(a + 1, a + 1, ~option.chosen) for a, option in enumerate(options) if option.when]
        if len(loops) == len(options):
            unused = self._model.new_bool_var("")
            self._model.add_bool_and(skipped for _, _, skipped in loops).only_enforce_if(unused)
            loops.append((0, 0, unused))
        self._model.add_circuit([*((a + 1, b + 1, arc) for (a, b), arc in arcs.items()), *loops])
        return arcs

    def _may_follow(self, earlier: Option, later: Option) -> bool:
        a, b = earlier.task, later.task
        chained = a.job == b.job and self._steps.problem.jobs[a.job].order == "chain"
        return a is not b and not (chained and a.index > b.index)
