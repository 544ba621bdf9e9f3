"""The order of two steps that cannot run at once, and the setups between them."""

from collections import defaultdict
from itertools import combinations, permutations

import numpy as np

from makespan.heuristics.learning.core.state import NONE, ONE
from makespan.heuristics.learning.model.formula import Atom, Time, added, opposite
from makespan.heuristics.learning.model.steps import Steps
from makespan.models.errors import Declined
from makespan.models.problems.general import ANY, CHAIN

MAX_PAIRS = 150_000  # of modes
_CLASH_STEPS = 400  # up to which steps that need too much together get an order
_LEVELS = 8  # of a setup's values, for which a nogood says what must come before
_TOO_MANY = f"lcg orders {MAX_PAIRS:,} pairs of steps at most"

Table = dict[int, dict[int, int]]  # from a family to a family
_FIRST = -2  # in a table, the machine's first family


class Pairs:
    def __init__(self, steps: Steps) -> None:
        self._steps, self._formula, self._problem = steps, steps.formula, steps.problem
        problem = steps.problem
        self.orders: list[int] = []  # view, earlier step, later step and gap of each `b`
        self.turns: list[int] = []  # view, and a step of each of the two jobs, for each `o`
        self.nexts: list[int] = []  # view, the two modes and the setup of each `n`
        self.changeovers: list[int] = []
        self.changes: dict[int, list[int]] = {}  # the views `g` of a machine
        self.unordered: set[int] = set()  # machines that are left to the time table
        self._before: dict[tuple[int, int, int], tuple[Atom, int]] = {}
        self._done: set[tuple[int, int]] = set()
        self._families: list[int] = problem.step_family[problem.mode_step].tolist()
        self._chained: list[bool] = (problem.job_order == CHAIN).tolist()
        named: dict[int, list[int]] = defaultdict(list)
        for mode, machine in enumerate(problem.mode_machine.tolist()):
            if machine >= 0 and (steps.durations[mode] or problem.permutation):
                named[machine].append(mode)
        self.free_jobs = {
            job: [
                k
                for k in range(*problem.first_mode[problem.first_step[job : job + 2]])
                if steps.durations[k]
            ]
            for job in np.flatnonzero(problem.job_order == ANY).tolist()
        }
        self._leave_out(named)
        for machine, modes in named.items():
            if machine not in self.unordered:
                self._machine(machine, modes)
        for modes in self.free_jobs.values():
            for one, other in combinations(modes, 2):
                self._apart(one, other, 0, 0)
        if problem.num_steps <= _CLASH_STEPS:
            self._clashes()

    def _leave_out(self, named: dict[int, list[int]]) -> None:
        steps, problem = self._steps, self._problem
        count = sum(len(modes) ** 2 // 2 for modes in [*named.values(), *self.free_jobs.values()])
        for machine, modes in sorted(named.items(), key=lambda item: -len(item[1])):
            plain = not (problem.permutation or np.any(problem.machines[machine].setups))
            if count > MAX_PAIRS and plain and all(steps.opens[k] == NONE for k in modes):
                self.unordered.add(machine)
                count -= len(modes) ** 2 // 2
        if count > MAX_PAIRS:
            raise Declined(_TOO_MANY)

    def _machine(self, machine: int, modes: list[int]) -> None:
        steps, family = self._steps, self._families
        holders = [mode for mode in modes if steps.durations[mode]]
        setups, gaps = self._setups(machine, holders)
        calendar = steps.calendars.of_supply(machine)
        for k, l in combinations(modes, 2):  # noqa: E741
            meet = steps.durations[k] and steps.durations[l]
            there, back = (
                (gaps[family[k]][family[l]], gaps[family[l]][family[k]]) if meet else (0, 0)
            )
            if self._problem.permutation and self._job(k) != self._job(l):
                orders = self._in_turn(k, l, there, back)
            else:
                orders = self._apart(k, l, there, back) if meet else []
            if calendar != NONE and orders:
                self._change_over(k, l, *orders[0], there, calendar)
                self._change_over(l, k, *orders[1], back, calendar)
        for mode in holders:
            if gap := gaps[_FIRST][family[mode]]:
                start = steps.start[steps.step_of[mode]].view
                self._formula.never(f"first {mode}", (steps.chosen[mode], 1), (start ^ 1, 1 - gap))
                self._change_over(mode, mode, (ONE, 1), NONE, gap, calendar)
        counted = "setup-time" in self._problem.objective
        if setups != gaps or (counted and any(any(row.values()) for row in setups.values())):
            self._sequence(machine, holders, setups, gaps, calendar)

    def _job(self, mode: int) -> int:
        return self._steps.job_of[self._steps.step_of[mode]]

    def _setups(self, machine: int, modes: list[int]) -> tuple[Table, Table]:
        """The setups between its families, and the shortest paths along them."""
        spec, shortest = self._problem.machines[machine], dict[int, int]()
        for mode in modes:
            family, duration = self._families[mode], self._steps.durations[mode]
            shortest[family] = min(duration, shortest.get(family, duration))
        targets = np.array(list(shortest), np.int64)
        sources = np.append(targets, -1 if spec.family is None else spec.family)[:, None]
        if isinstance(spec.setups, int):
            direct = spec.setups * (sources != targets)
        else:
            direct = spec.setups[sources, targets]
        paths = direct = np.where((sources < 0) | (targets < 0), 0, direct)
        for via, duration in enumerate(shortest.values()):
            paths = np.minimum(paths, paths[:, via, None] + duration + paths[via])
        setups, gaps = (
            {
                f: dict(zip(shortest, row, strict=True))
                for f, row in zip([*shortest, _FIRST], rows, strict=True)
            }
            for rows in (direct.tolist(), paths.tolist())
        )
        return setups, gaps

    def _precedes(self, i: int, j: int, gap: int) -> tuple[Atom, int]:
        """The atom that puts i before j, and the fact that says so."""
        if (i, j, gap) not in self._before:
            view = self._formula.truth(name := f"b{i}.{j}.{gap}")
            end, start = self._steps.end[i], self._steps.start[j]
            fact = self._formula.edge(end, gap, start, f"before {name} +", (view, 1))
            self._before[i, j, gap] = (view, 1), fact
            self.orders += view, i, j, gap
        return self._before[i, j, gap]

    def _apart(self, k: int, l: int, there: int, back: int) -> list[tuple[Atom, int]]:  # noqa: E741
        steps, formula = self._steps, self._formula
        i, j = steps.step_of[k], steps.step_of[l]
        in_line = steps.job_of[i] == steps.job_of[j] and self._chained[steps.job_of[i]]
        if i == j or (k, l) in self._done or (in_line and not there):
            return []
        self._done.add((k, l))
        ahead, line = self._precedes(i, j, there), f"apart {k} {l}"
        if steps.chosen[k] == steps.chosen[l]:
            atom = opposite(ahead[0])
            return [ahead, (atom, formula.edge(steps.end[j], back, steps.start[i], line, atom))]
        behind, fact = self._precedes(j, i, back), added(line, f"before b{j}.{i}.{back} -")
        modes = (steps.chosen[k], 1), (steps.chosen[l], 1)
        formula.never(fact, *modes, opposite(ahead[0]), opposite(behind[0]))
        return [ahead, behind]

    def _in_turn(self, k: int, l: int, there: int, back: int) -> list[tuple[Atom, int]]:  # noqa: E741
        steps, formula, orders = self._steps, self._formula, []
        jobs = self._job(k), self._job(l)
        if (name := f"o{jobs[0]}.{jobs[1]}") not in formula.views:
            view, last = formula.truth(name), self._problem.num_jobs - 1
            one, other = (
                Time(formula.views.get(f"r{x}") or formula.variable(f"r{x}", 0, last)) for x in jobs
            )
            formula.edge(one, 1, other, f"rank {jobs[0]} {jobs[1]}", (view, 1))
            formula.edge(other, 1, one, f"rank {jobs[1]} {jobs[0]}", (view ^ 1, 0))
            self.turns += view, steps.step_of[k], steps.step_of[l]
        turn = formula.views[name], 1
        for a, b, gap, atom in ((k, l, there, turn), (l, k, back, opposite(turn))):
            i, j, line = steps.step_of[a], steps.step_of[b], f"turn {a} {b}"
            if steps.chosen[a] == steps.chosen[b]:
                orders.append((atom, formula.edge(steps.end[i], gap, steps.start[j], line, atom)))
            else:
                orders.append(self._precedes(i, j, gap))
                modes = (steps.chosen[a], 1), (steps.chosen[b], 1)
                fact = added(line, f"before b{i}.{j}.{gap} -")
                formula.never(fact, atom, *modes, opposite(orders[-1][0]))
        return orders

    def _change_over(self, k: int, l: int, atom: Atom, fact: int, time: int, calendar: int) -> None:  # noqa: E741
        if time and calendar != NONE:
            step_of, chosen = self._steps.step_of, self._steps.chosen
            self.changeovers += k, l, step_of[k], step_of[l], chosen[k], chosen[l]
            self.changeovers += *atom, fact, time, calendar

    def _sequence(
        self, machine: int, modes: list[int], setups: Table, gaps: Table, calendar: int
    ) -> None:
        """Which mode is next after which: for setups that count, or that a detour would shorten."""
        steps, formula, family = self._steps, self._formula, self._families
        into: dict[int, list[tuple[int, int]]] = defaultdict(list)
        out: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for k, l in [*zip(modes, modes, strict=True), *permutations(modes, 2)]:  # noqa: E741
            i, j, line = steps.step_of[k], steps.step_of[l], f"next {k} {l}"
            if i == j and k != l:
                continue
            atom, source = (formula.truth(f"n{k}.{l}"), 1), _FIRST if k == l else family[k]
            setup, gap = setups[source][family[l]], gaps[source][family[l]]
            into[l].append((atom[0], setup))
            out[_FIRST if k == l else k].append((1, atom[0]))
            self.nexts += atom[0], k, l, setup
            self._change_over(k, l, atom, NONE, setup, calendar)
            if k == l:
                formula.never(line, atom, (steps.start[j].view ^ 1, 1 - setup))
                continue
            formula.edge(steps.end[i], setup, steps.start[j], line, atom)
            if ahead := self._before.get((i, j, gap)):
                formula.never(added(line, f"before b{i}.{j}.{gap} -"), atom, opposite(ahead[0]))
            if behind := self._before.get((j, i, back := gaps[family[l]][family[k]])):
                fact = added(line, f"before b{j}.{i}.{back} +")
                if steps.chosen[k] == steps.chosen[l] and not (steps.pauses[i] or steps.pauses[j]):
                    formula.never(fact, atom, behind[0])
        formula.at_most(out[_FIRST], 1, f"opening {machine}")
        self.changes[machine] = []
        for mode in modes:
            chosen, views = steps.chosen[mode], [view for view, _ in into[mode]]
            formula.at_most([*out[mode], (1, chosen ^ 1)], 0, f"from {mode}")
            formula.at_most([*((1, v) for v in views), (1, chosen ^ 1)], 0, f"into {mode} -")
            formula.never(f"into {mode} +", (chosen, 1), *((view ^ 1, 0) for view in views))
            self.changes[machine].append(self._change(mode, into[mode]))

    def _change(self, mode: int, ways: list[tuple[int, int]]) -> int:
        formula, levels = self._formula, sorted({setup for _, setup in ways})
        change = formula.variable(f"g{mode}", 0, levels[-1])
        for view, setup in ways:
            formula.never(f"change {mode} +", (view, 1), (change ^ 1, 1 - setup))
        for level in filter(None, levels[:_LEVELS]):
            formula.never(
                ((1, f"change {mode} +"), (level, f"into {mode} +")),
                (self._steps.chosen[mode], 1),
                (change ^ 1, 1 - level),
                *((view ^ 1, 0) for view, setup in ways if setup < level),
            )
        return change

    def _clashes(self) -> None:
        """Steps of one mode that need too much of a renewable together, and have no order yet."""
        steps, problem = self._steps, self._problem
        modes = [ks[0] for ks in steps.modes if len(ks) == 1 and steps.durations[ks[0]]]
        modes = [mode for mode in modes if steps.opens[mode] == NONE]
        clash = np.zeros((len(modes), len(modes)), bool)
        for index, resource in enumerate(problem.resources):
            if resource.budget is None:
                demands = problem.mode_demands[modes, index]
                peak = steps.calendars.peaks[problem.num_machines + index]
                clash |= np.add.outer(demands, demands) > np.maximum(
                    peak, np.maximum.outer(demands, demands)
                )
        if not clash.any():
            return
        after = _followers(steps)
        for a, b in np.argwhere(np.triu(clash, 1)).tolist():
            i, j = steps.step_of[modes[a]], steps.step_of[modes[b]]
            machine = problem.mode_machine[modes[a]]
            shared = machine >= 0 and machine == problem.mode_machine[modes[b]]
            if not (shared or after[i] >> j & 1 or after[j] >> i & 1):
                self._apart(modes[a], modes[b], 0, 0)


def _followers(steps: Steps) -> list[int]:
    """For each step, the bits of steps that lags put after it. Some may be missing."""
    p, after = steps.problem, [0] * len(steps.modes)
    plain = p.lag_source_end & ~p.lag_target_end & (p.lag_min >= 0)
    for i, j in sorted(np.column_stack((p.lag_source, p.lag_target))[plain].tolist(), reverse=True):
        after[i] |= after[j] | 1 << j
    return after
