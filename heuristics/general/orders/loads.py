"""The makespan of jobs with one step on parallel machines, where only the machines' loads count.

Annealing lowers the work in all, and with a greater weight the loads' excess over one less than the
best makespan. A move sends a job to one of its faster machines, and mostly pushes another job out.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, kernel, signed
from makespan.heuristics.general.orders.annealing import (
    BEST,
    CURRENT,
    MOVES,
    Stint,
    Walk,
    absorb,
    aim,
    record,
    tolerance,
    warm,
)
from makespan.heuristics.general.orders.line import Line
from makespan.heuristics.general.records import Indices, indices
from makespan.heuristics.rng import below, uniform
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Schedule

_UNFIT = 2**56  # the time on a machine that cannot do the job


class Choices(NamedTuple):
    times: Ints  # (n, m)
    ranked: Indices  # (n, m): each job's machines, the fastest first
    useful: Ints  # (n): how many of them are about as fast as the first few
    weight: int
    penalty: int


class Loads(NamedTuple):
    load: Ints  # (m)
    size: Ints  # (m): how many jobs each machine has
    members: Indices  # (m, n)
    slot: Indices  # (n): among its machine's members


def choices_of(line: Line, penalty: int = 3) -> Choices:
    problem = line.problem
    times = np.full((problem.num_jobs, problem.num_machines), _UNFIT)
    np.minimum.at(times, (problem.mode_step, problem.mode_machine), problem.mode_duration)
    fastest = times.min(axis=1, keepdims=True)
    useful = (times <= fastest + 2 * fastest.mean()).sum(axis=1)
    ranked = indices(np.argsort(times, axis=1, kind="stable"))
    return Choices(times, ranked, useful, line.weight("makespan"), penalty)


def new_loads(choices: Choices, machines: Indices) -> Loads:
    size, count = choices.times.shape
    members, slot = np.zeros((count, size), np.uint32), np.zeros(size, np.uint32)
    loads = Loads(np.zeros(count, np.int64), np.zeros(count, np.int64), members, slot)
    _fill(choices, loads, machines)
    return loads


def first_machines(choices: Choices) -> tuple[Indices, int]:
    """The longest jobs first, each where it ends soonest and wastes least. With the cost."""
    machines, load = np.zeros(len(choices.times), np.uint32), np.zeros_like(choices.times[0])
    _spread(choices, np.argsort(-choices.times.min(axis=1), kind="stable"), machines, load)
    return machines, choices.weight * int(load.max())


def schedule_of(line: Line, choices: Choices, machines: Indices) -> Schedule:
    problem, times = line.problem, choices.times[np.arange(len(machines)), machines]
    jobs, starts = problem.mode_step, np.zeros(len(machines), np.int64)
    fits = (problem.mode_machine == machines[jobs]) & (problem.mode_duration == times[jobs])
    modes = np.flatnonzero(fits)[np.unique(jobs[fits], return_index=True)[1]]
    for machine in np.unique(machines):
        own = machines == machine
        starts[own] = times[own].cumsum() - times[own]
    return problem.schedule(starts, modes)


@kernel
def advance(choices: Choices, loads: Loads, walk: Walk, stint: Stint) -> int:
    machines, times, load, rng = walk.rows[CURRENT], choices.times, loads.load, walk.rng
    for done in range(stint.budget):
        if walk.costs[BEST] <= stint.goal:
            return done
        warm(walk, MOVES * aim(walk, stint, done))
        for _ in range(MOVES):
            room, job = walk.costs[BEST] // choices.weight - 1, below(rng, len(machines))
            source, target = signed(machines[job]), _draw_machine(choices, walk, job)
            if source == target or times[job, target] == _UNFIT:
                continue
            other, onward = job, target  # so far, nothing is pushed out
            if loads.size[target] and below(rng, 8):
                other = signed(loads.members[target, below(rng, loads.size[target])])
                swaps = uniform(rng) < walk.style.swaps
                onward = source if swaps else _draw_machine(choices, walk, other)
                if times[other, onward] == _UNFIT:
                    continue
            loss = _shift(choices, load, job, source, target, room)
            loss += _shift(choices, load, other, target, onward, room)
            if loss > 0 and (loss > 20 * walk.temperature[0] or loss > tolerance(walk)):
                _shift(choices, load, job, target, source, room)
                _shift(choices, load, other, onward, target, room)
                continue
            absorb(walk, loss)
            _reassign(loads, machines, job, target)
            _reassign(loads, machines, other, onward)
            if max(load[source], load[target], load[onward]) <= room:
                _record_if_best(choices, load, walk)
    return stint.budget


@inline
def _record_if_best(choices: Choices, load: Ints, walk: Walk) -> None:
    longest = 0
    for time in load:
        longest = max(longest, time)
    record(walk, choices.weight * longest)


@inline
def _draw_machine(choices: Choices, walk: Walk, job: int) -> int:
    count = choices.useful[job] if below(walk.rng, 16) else choices.ranked.shape[1]
    return signed(choices.ranked[job, below(walk.rng, count)])


@inline
def _shift(choices: Choices, load: Ints, job: int, source: int, target: int, room: int) -> int:
    """Move a job's time from one load to another, and return the loss."""
    old, new = choices.times[job, source], choices.times[job, target]
    excess = max(room, load[source] - old) - max(room, load[source])
    load[source] -= old
    excess += max(room, load[target] + new) - max(room, load[target])
    load[target] += new
    return int(new - old + choices.penalty * excess)


@inline
def _reassign(loads: Loads, machines: Indices, job: int, target: int) -> None:
    source = machines[job]
    loads.size[source] -= 1
    last = loads.members[source, loads.size[source]]
    loads.members[source, loads.slot[job]], loads.slot[last] = last, loads.slot[job]
    machines[job] = target
    _enter(loads, job, target)


@inline
def _enter(loads: Loads, job: int, machine: int) -> None:
    loads.members[machine, loads.size[machine]], loads.slot[job] = job, loads.size[machine]
    loads.size[machine] += 1


@kernel
def _fill(choices: Choices, loads: Loads, machines: Indices) -> None:
    for job in range(len(machines)):
        loads.load[machines[job]] += choices.times[job, machines[job]]
        _enter(loads, job, signed(machines[job]))


@kernel
def _spread(choices: Choices, order: Ints, machines: Indices, load: Ints) -> None:
    for job in order:
        times, best = choices.times[job], 0
        for machine in range(len(load)):
            if load[machine] + 8 * times[machine] < load[best] + 8 * times[best]:
                best = machine
        machines[job] = best
        load[best] += times[best]
