"""Drafts: schedules by a dispatching rule whose parameters are fitted to the problem at hand.

In a large plant this settles which orders must wait and where setups are worth it, which moves of
single steps would take far longer to find.
"""

import threading
from collections import deque

import numpy as np

from makespan.heuristics.general.dispatch import dispatch
from makespan.heuristics.general.priorities import Tuning, apparent_cost
from makespan.heuristics.general.records import Floats
from makespan.heuristics.general.shop import least_of_modes
from makespan.heuristics.general.solutions import Solution, Task
from makespan.heuristics.pacing import on_all_workers

_USUAL = {
    "look_ahead": 5.0,
    "setup_scale": 4.0,
    "lead": 1.3,
    "onward": 0.15,
    "thrift": 2.0,  # against the effort of a mode beyond the least of its step
    "brevity": 0.55,
    "patience": 0.25,  # the wait that is worth a unit of priority, in mean durations
    "exposure": 0.35,
    "focus": 0.9,  # the power of its load that makes the price of a machine or a renewable
    "crew": 4.0,  # the renewables' prices against the machines'
}
DIMENSIONS = len(_USUAL)

_RECENT, _PARENTS = 20, 5
_MOST_DRAFTS = 1500
_STEPS_A_MOVE = 10  # for the count of iterations


class Drafter:
    def __init__(self, task: Task) -> None:
        problem, modes, demands = task.problem, task.shop.modes, task.shop.demands
        peaks = np.maximum(1, task.shop.calendars.supplies.peak)
        self._task, self._machine = task, np.array(modes.machine)
        self._user = np.repeat(np.arange(len(modes)), modes.last_demand - modes.first_demand)
        self._supply = np.array(demands.supply)
        work = problem.mode_duration / np.diff(problem.first_mode)[problem.mode_step]
        shares = work[self._user] * demands.amount / peaks[self._supply]
        loads = np.bincount(
            np.append(self._machine, self._supply), np.append(work, shares), len(peaks)
        )
        loads[problem.num_machines] = 0
        self._loads = loads / (loads.max() or 1)
        usual = np.bincount(self._supply, demands.amount) / np.bincount(self._supply).clip(1)
        self._amounts = demands.amount / usual[self._supply]

    def draft(self, genes: Floats, noise: Floats | None = None) -> Solution | None:
        """By the usual parameters, each times e to the power of its gene. `noise` is by step."""
        problem, shop, _, network, run = self._task
        *own, patience, exposure, focus, crew = (np.exp(genes) * list(_USUAL.values())).tolist()
        tuning, prices = Tuning(*own), self._loads**focus + 0.01
        of_crews = np.bincount(self._user, prices[self._supply] * self._amounts, problem.num_modes)
        effort = problem.mode_duration * (prices[self._machine] + crew * of_crews)
        duration, least = max(1.0, network.shortest.mean()), least_of_modes(problem, effort)
        scale = duration / (least.mean() or 1.0)
        rule = apparent_cost(problem, shop, network, tuning, scale * least)
        waste = scale * (effort - least[problem.mode_step])
        base = rule.base + (tuning.thrift * waste + 3 * rule.price) / duration
        if noise is not None:
            base += noise[problem.mode_step]
        haste = max(1 / (patience * duration), 1.5 * rule.slack)
        run.count(1 + shop.size // _STEPS_A_MOVE)
        rule = rule._replace(base=base - base.min(), haste=haste, exposure=min(1.0, exposure))
        return dispatch(self._task, rule)


def best_draft(task: Task, first: Solution) -> Solution:
    """An evolution strategy: each draft is drawn around the mean of the best recent ones."""
    size, best, lock = task.shop.size, first, threading.Lock()
    recent: deque[tuple[tuple[float, int], Floats]] = deque(maxlen=_RECENT)
    most = min(_MOST_DRAFTS, 2 * size)
    turns = iter(range(most))

    def evolve(worker: int) -> None:
        nonlocal best
        random, run = np.random.default_rng([task.run.limits.seed, worker]), part.run
        while not run.finished and (turn := next(turns, None)) is not None:
            with lock:
                parents = sorted(recent, key=lambda one: one[0])[
                    : 1 + len(recent) * (_PARENTS - 1) // _RECENT
                ]
            centre = np.mean([genes for _, genes in parents] or [np.zeros(DIMENSIONS)], axis=0)
            spread = 0.45 * (1 - 0.8 * max(turn / most, run.share_used)) if turn else 0.0
            genes = np.clip(random.normal(centre, spread), -4, 4)
            if solution := drafter.draft(genes):
                with lock:
                    recent.append((solution.rank, genes))
                    best = min(best, solution, key=lambda one: one.rank)

    with task.phase(float(np.clip(size / 8000, 0.05, 0.6))) as part:
        drafter = Drafter(part)
        on_all_workers(part.run, evolve)
    return best
