"""Stages of parallel machines. An order gives the first stage; later ones take jobs as they come.

Each job goes to the machine that ends it soonest. For the makespan the same may be done from the
last stage backward, which reaches other schedules (Pan, Wang, Li and Duan 2014).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel, unsigned
from makespan.heuristics.general.orders.annealing import (
    BEST,
    CURRENT,
    TRIAL,
    Stint,
    Walk,
    absorb,
    aim,
    copy,
    leeway,
    propose,
    record,
    warm,
)
from makespan.heuristics.general.orders.line import Line, cost_of
from makespan.heuristics.general.records import Indices, Records, indices, records
from makespan.models.problems.times import Ints
from makespan.models.results.schedule import Schedule

_BLUR = 0.6  # the share of the makespan for which the mean end of all machines stands in


class Stages(NamedTuple):
    jobs: Records
    steps: Records  # (stages, n), in the direction of work
    modes: Records
    setups: NDArray[np.int32]  # (machines, families + 2, families + 1): time 0 is the last row
    has_setups: bool
    makespan_weight: int
    setup_weight: int


class Floor(NamedTuple):
    queue: Indices  # (n)
    arrival: Ints  # (n): by place in the queue
    free: Ints  # (machines)
    family: Indices  # (machines)
    end: Ints  # (stages, n)
    mode: Indices  # (stages, n)


def stages_of(line: Line, backward: bool) -> Stages:
    problem, first = line.problem, indices(line.problem.first_mode)
    families, family = np.unique(problem.step_family * line.has_setups, return_inverse=True)
    steps = records(problem.num_steps, first=first[:-1], last=first[1:], family=indices(family))
    setups = np.zeros((problem.num_machines, len(families) + 1, len(families)), np.int32)
    for machine in range(problem.num_machines * line.has_setups):
        setups[machine] = line.setups(machine, families, families)
    modes = records(
        problem.num_modes,
        machine=indices(problem.mode_machine),
        time=problem.mode_duration,
    )
    steps = steps.reshape(line.shape).T[:: -1 if backward else 1].copy()
    weights = line.weight("makespan"), line.weight("setup-time")
    return Stages(line.jobs(), steps, modes, setups, line.has_setups, *weights)


def new_floor(stages: Stages) -> Floor:
    shape, machines = stages.steps.shape, len(stages.setups)
    return Floor(
        np.zeros(shape[1], np.uint32),
        np.zeros(shape[1], np.int64),
        np.zeros(machines, np.int64),
        np.zeros(machines, np.uint32),
        np.zeros(shape, np.int64),
        np.zeros(shape, np.uint32),
    )


def schedule_of(line: Line, stages: Stages, backward: bool, order: Indices) -> Schedule:
    decode(stages, floor := new_floor(stages), order)
    starts, modes = floor.end - line.problem.mode_duration[floor.mode], floor.mode
    if backward:
        starts, modes = floor.end.max() - floor.end[::-1], modes[::-1]
    return line.problem.schedule(starts.T.ravel(), modes.T.ravel())


@kernel
def advance(stages: Stages, floor: Floor, walk: Walk, stint: Stint) -> int:
    """An iteration is one move."""
    cost = decode(stages, floor, walk.rows[CURRENT])
    energy = _energy(stages, floor, cost)
    for done in range(stint.budget):
        if walk.costs[BEST] <= stint.goal:
            return done
        warm(walk, aim(walk, stint, done))
        begin, end = propose(walk)
        cost = decode(stages, floor, walk.rows[TRIAL])
        tried = _energy(stages, floor, cost)
        if tried <= energy + leeway(walk):
            absorb(walk, tried - energy)
            copy(walk, TRIAL, CURRENT, begin, end)
            record(walk, cost)
            energy = tried
        else:
            copy(walk, CURRENT, TRIAL, begin, end)
    return stint.budget


@inline
def _energy(stages: Stages, floor: Floor, cost: int) -> float:
    """Many orders have one makespan. Of those, the better ones free the machines sooner."""
    slack = 0.0
    for machine in range(len(floor.free)):
        slack += floor.arrival[-1] - floor.free[machine]
    return cost - _BLUR * stages.makespan_weight * slack / len(floor.free)


@kernel
def decode(stages: Stages, floor: Floor, order: Indices) -> int:
    """Schedule the jobs, and return the cost."""
    queue, arrival, cost = floor.queue, floor.arrival, 0
    for machine in range(len(floor.free)):
        floor.free[machine], floor.family[machine] = 0, stages.setups.shape[1] - 1
    for place in range(len(order)):
        queue[place], arrival[place] = order[place], stages.jobs[order[place]].release
    for stage in range(len(stages.steps)):
        for place in range(len(order)):
            job = queue[place]
            step = stages.steps[stage, job]
            mode, end = _soonest(stages, floor, step, arrival[place])
            machine = stages.modes[mode].machine
            if stages.has_setups:
                setup = stages.setups[machine, floor.family[machine], step.family]
                cost += stages.setup_weight * setup
                floor.family[machine] = step.family
            floor.free[machine] = floor.end[stage, job] = end
            floor.mode[stage, job] = mode
            at = place
            while at and arrival[unsigned(at - 1)] > end:
                queue[unsigned(at)] = queue[unsigned(at - 1)]
                arrival[unsigned(at)] = arrival[unsigned(at - 1)]
                at -= 1
            queue[unsigned(at)], arrival[unsigned(at)] = job, end
    for place in range(len(order)):
        cost += cost_of(stages.jobs[queue[place]], arrival[place])
    return int(cost + stages.makespan_weight * arrival[-1])


@inline
def _soonest(stages: Stages, floor: Floor, step: np.record, arrival: int) -> tuple[int, int]:
    """The mode that ends soonest, and when."""
    best, soonest = unsigned(step.first), 2**63 - 1
    for number in range(unsigned(step.first), unsigned(step.last)):
        mode = stages.modes[number]
        free = floor.free[mode.machine]
        if stages.has_setups:
            free += stages.setups[mode.machine, floor.family[mode.machine], step.family]
        end = max(free, arrival) + mode.time
        best = number if end < soonest else best
        soonest = min(soonest, end)
    return best, soonest
