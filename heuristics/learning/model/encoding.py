"""The whole model, and the way between its values and schedules."""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.learning.core.state import LOWEST, NONE, ONE
from makespan.heuristics.learning.model.objective import Objective
from makespan.heuristics.learning.model.pairs import Pairs
from makespan.heuristics.learning.model.steps import Steps
from makespan.heuristics.learning.model.supplies import Supplies
from makespan.models.errors import Declined
from makespan.models.garbage import collector_paused
from makespan.models.problems.general import NEVER, General
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Schedule

MAX_STEPS, MAX_MODES, MAX_LAGS = 3000, 20_000, 200_000


class Solution(NamedTuple):
    starts: Ints
    ends: Ints
    modes: Ints  # flat


class Found(NamedTuple):
    objective: int
    solution: Solution


def refuse_if_large(problem: General) -> None:
    sizes = problem.num_steps, problem.num_modes, len(problem.lag_min)
    for size, most, noun in zip(
        sizes, (MAX_STEPS, MAX_MODES, MAX_LAGS), ("steps", "modes", "lags"), strict=True
    ):
        if size > most:
            raise Declined(f"lcg takes {most:,} {noun} at most")


def solution_of(problem: General, schedule: Schedule) -> Solution:
    """Also from the schedule of a pure problem, whose rows have no modes."""
    starts, ends = np.full(problem.num_steps, NEVER), np.zeros(problem.num_steps, np.int64)
    rows = np.array([(row.job, row.step, row.start, row.end, row.mode or 0) for row in schedule])
    steps, modes = problem.first_step[rows[:, 0]] + rows[:, 1], problem.first_mode[:-1].copy()
    np.minimum.at(starts, steps, rows[:, 2])
    np.maximum.at(ends, steps, rows[:, 3])
    modes[steps] += rows[:, 4]
    return Solution(starts, ends, modes)


class Encoding:
    @collector_paused()
    def __init__(self, problem: General) -> None:
        refuse_if_large(problem)
        self.problem = problem
        self.steps = steps = Steps(problem)
        self.pairs = pairs = Pairs(steps)
        self.supplies = Supplies(steps, pairs)
        self.objective = Objective(steps, pairs, self.supplies)
        self.formula = steps.formula
        self.start = np.array([time.view for time in steps.start])
        self.end, self.end_offset = np.array(steps.end).T
        self.chosen = np.array(steps.chosen)
        self.orders = np.array(pairs.orders, np.int64).reshape(-1, 4).T
        self.turns = np.array(pairs.turns, np.int64).reshape(-1, 3).T
        self.nexts = np.array(pairs.nexts, np.int64).reshape(-1, 4).T
        numbers = [
            (view, mode, number)
            for view, (step, numbers) in steps.values.items()
            for mode, number in zip(steps.modes[step], numbers, strict=True)
        ]
        self._numbers = np.array(numbers, np.int64).reshape(-1, 3).T

    def read(self, low: Ints) -> Found:
        """The solution that the bounds have fixed, and its objective, which `z` may exceed."""
        problem, modes = self.problem, np.flatnonzero(low[self.chosen])
        solution = Solution(low[self.start], low[self.end] + self.end_offset, modes)
        ends = np.maximum.reduceat(solution.ends, problem.first_step[:-1])
        terms = {"makespan": int(ends.max())}
        if problem.objective.keys() != terms.keys():
            weights = problem.job_weight.astype(object)
            lateness = np.where(problem.job_due == NEVER, 0, ends - problem.job_due)
            terms["tardiness"] = weights @ lateness.clip(0)
            terms["earliness"] = weights @ (-lateness).clip(0)
            terms["tardy-jobs"] = problem.scale * weights[lateness > 0].sum()
            terms["max-tardiness"] = (weights * lateness.clip(0)).max()
            terms["flow-time"] = weights @ (ends - problem.job_release)
            terms["setup-time"] = int(low[self.nexts[0]] @ self.nexts[3])
            terms["cost"] = int(problem.mode_cost[modes].sum())
        return Found(sum(n * terms[term] for term, n in problem.objective.items()), solution)

    def values(self, solution: Solution) -> Ints:
        """A value for each variable. Those that only add to the objective get the lowest."""
        starts, ends, modes = solution
        values, taken = np.full(len(self.formula.bounds), LOWEST), np.zeros(len(self.chosen), bool)
        taken[modes] = True
        values[self.end] = ends - self.end_offset
        values[self.start] = starts
        values[self.chosen] = taken
        view, mode, number = self._numbers
        values[view[taken[mode]]] = number[taken[mode]]
        view, i, j, gap = self.orders
        values[view] = ends[i] + gap <= starts[j]
        view, i, j = self.turns
        values[view] = ends[i] <= starts[j]
        if self.nexts.size:
            held = modes[self.problem.mode_duration[modes] > 0]
            machines = self.problem.mode_machine
            line = held[np.lexsort((starts[self.problem.mode_step[held]], machines[held]))]
            before = np.full(len(taken), NONE)
            before[line] = np.where(np.diff(machines[line], prepend=-2), line, np.roll(line, 1))
            values[self.nexts[0]] = before[self.nexts[2]] == self.nexts[1]
        values[ONE] = 1
        return values[::2].copy()

    def schedule(self, solution: Solution) -> Schedule:
        rows = []
        for start, end, mode in np.column_stack(solution).tolist():
            if end - start == self.steps.durations[mode]:
                rows.append((start, mode, end))
            else:
                rows += [(a, mode, b) for a, b in self._pieces(mode, start, end)]
        return self.problem.schedule(*np.array(rows).T)

    def _pieces(self, mode: int, time: int, end: int) -> list[list[int]]:
        begins, heights, settled, cycle = self.steps.calendars.all[self.steps.opens[mode]]
        pieces: list[list[int]] = []
        while time < end:
            shift = max(0, time - settled) // cycle * cycle if cycle else 0
            period = int(begins.searchsorted(time - shift, "right"))
            last = settled + cycle if cycle else end
            until = min(end, shift + (int(begins[period]) if period < len(begins) else last))
            if heights[period - 1] and pieces and pieces[-1][1] == time:
                pieces[-1][1] = until
            elif heights[period - 1]:
                pieces.append([time, until])
            time = until
        return pieces
