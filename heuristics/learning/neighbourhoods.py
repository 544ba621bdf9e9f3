"""Neighbourhoods of a schedule: some steps are free, and the others keep their modes and order.

On a resource the order is one of chains, each of which hands on what it holds (Godard, Laborie and
Nuijten 2005). So the kept steps can still move.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.learning.core.state import ONE
from makespan.heuristics.learning.layout import Layout
from makespan.heuristics.learning.model.encoding import Solution
from makespan.models.problems.general import ANY
from makespan.models.problems.times import Ints

Bools = NDArray[np.bool_]

WINDOW, JOBS, MACHINES, SCATTERED = SHAPES = range(4)


class Neighbourhoods:
    def __init__(self, layout: Layout, random: np.random.Generator) -> None:
        self._layout, self._encoding, self._random = layout, layout.encoding, random
        self._problem = layout.encoding.problem

    def free_steps(self, solution: Solution, shape: int, count: int) -> Bools:
        problem, random = self._problem, self._random
        size, starts = problem.num_steps, solution.starts
        turn = np.lexsort((random.random(size), starts)).argsort()
        distance = abs(turn - random.integers(size)) / size
        if shape == JOBS:
            distance = random.random(problem.num_jobs)[problem.step_job] + distance / size
        elif shape == MACHINES:
            machines = problem.mode_machine[solution.modes]
            own = random.random(problem.num_machines + 1)[machines]
            distance += np.where(machines < 0, random.random(size), own)
        elif shape == SCATTERED:
            distance = random.random(size)
        free = np.zeros(size, bool)
        free[distance.argsort()[:count]] = True
        return free

    def shaken(self, solution: Solution, free: Bools) -> Solution:
        """No schedule, but a guide that leads to another one."""
        problem, random = self._problem, self._random
        starts, ends, modes = solution
        reach = 1 + 2 * int((ends - starts).mean())
        shift = free * random.integers(-reach, reach + 1, len(free))
        others = random.integers(problem.first_mode[:-1], problem.first_mode[1:])
        changed = free & (random.random(len(free)) < 0.2)
        return Solution(starts + shift, ends + shift, np.where(changed, others, modes))

    def around(self, solution: Solution, free: Bools) -> tuple[Ints, Ints]:
        """The first bounds and the edges. The chains replace the edges between kept steps."""
        e, bounds, edges = self._encoding, self._layout.bounds.copy(), self._layout.edges
        starts, ends, modes = solution
        bounds[e.chosen[modes[~free]]] = 1
        view, i, j, gap = e.orders[:, ~(free[e.orders[1]] | free[e.orders[2]])]
        holds = ends[i] + gap <= starts[j]
        bounds[view], bounds[view ^ 1] = holds, -1 * holds
        early, late = np.array(list(self._links(solution, free)), np.int64).reshape(-1, 2).T
        dropped = np.zeros(len(bounds), bool)
        if not self._problem.permutation:
            size = len(free)
            linked = np.isin(np.append(i * size + j, j * size + i), early * size + late)
            dropped[view] = dropped[view ^ 1] = ~linked.reshape(2, -1).any(axis=0)
        live = ~dropped[edges[:, 3]] & (bounds[edges[:, 3] ^ 1] + edges[:, 4] <= 0)
        links = np.tile([0, 0, 0, ONE, 1, 0], (len(early), 1))
        links[:, 0], links[:, 1], links[:, 2] = e.end[early], e.start[late], e.end_offset[early]
        return bounds, np.concatenate((edges[live], links))

    def _links(self, solution: Solution, free: Bools) -> Iterator[tuple[int, int]]:
        problem, steps = self._problem, self._encoding.steps
        starts, ends, modes = (column.tolist() for column in solution)
        in_any_order = (problem.job_order == ANY).tolist()
        chains: dict[int, dict[int, int]] = defaultdict(dict)  # last steps, with their amounts
        kept = np.flatnonzero(~free)
        for step in kept[solution.starts[kept].argsort()].tolist():
            held, job = steps.holds[modes[step]], steps.job_of[step]
            if in_any_order[job] and ends[step] > starts[step]:
                held = {**held, -1 - job: 1}
            for supply, amount in held.items():
                last, capacity = chains[supply], steps.calendars.peaks[supply] if supply >= 0 else 1
                missing = amount - capacity + sum(last.values())
                for other in [other for other in last if ends[other] <= starts[step]]:
                    if missing <= 0:
                        break
                    yield other, step
                    taken = min(missing, last[other])
                    missing, last[other] = missing - taken, last[other] - taken
                    if not last[other]:
                        del last[other]
                last[step] = amount
