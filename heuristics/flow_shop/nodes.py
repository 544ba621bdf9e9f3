"""Partial orders that grow from both ends, and the one-machine bound of their children.

A *node* has shape (3, m). For each machine it holds when the jobs at the front leave it, how long
the jobs at the back take from it on, and the work of the free jobs between them. The free jobs
are a mask for each block of `WIDTH` jobs. After Gmys, Mezmaz, Melab and Tuyttens (2020).
"""

import numpy as np

from makespan.heuristics.compiled import inline, unsigned
from makespan.heuristics.flow_shop.lanes import (
    WIDTH,
    Lanes,
    Table,
    add,
    filled,
    load,
    maximum,
    minimum,
    new_table,
    store,
    subtract,
    total,
    where,
)
from makespan.heuristics.flow_shop.shop import Times, least_heads, least_tails
from makespan.models.problems.times import Ints

FRONT, BACK, WORK = range(3)


def blocks_of(durations: Times) -> Table:
    """The durations by block and machine, with a job in each lane."""
    jobs, machines = durations.shape
    blocks = new_table(-(-jobs // WIDTH), machines, durations.dtype)
    block, index = np.divmod(np.arange(jobs), WIDTH)
    blocks[block, :, index] = durations
    return blocks


def root_of(durations: Times) -> tuple[Times, Ints]:
    """The node with no job fixed, and its free jobs."""
    node = np.array([least_heads(durations), least_tails(durations), durations.sum(axis=0)])
    counts = np.minimum(WIDTH, np.arange(len(durations), 0, -WIDTH))
    return node.astype(durations.dtype), (1 << counts) - 1


@inline
def machine_at(side: int, step: int, machines: int) -> int:
    """The back sees the machines in reverse."""
    return unsigned(step if side == FRONT else machines - 1 - step)


@inline
def child_bounds(blocks: Table, block: int, node: Times, side: int) -> Lanes:
    """The bound after each job of a block is fixed on one side. For a last job it is exact."""
    end = bound = filled(blocks, 0)
    for step in range(node.shape[1]):
        machine = machine_at(side, step, node.shape[1])
        start = maximum(end, node[side, machine])
        bound = maximum(bound, add(start, node[WORK, machine] + node[1 - side, machine]))
        end = add(start, load(blocks, block, machine))
    return bound


@inline
def better_side(blocks: Table, node: Times, free: Ints, ceiling: int, bounds: Table) -> int:
    """Fill `bounds` by side and block, and choose the side whose children leave less room below
    the ceiling."""
    lead = 0.0
    for block in range(len(free)):
        if free[block]:
            front = child_bounds(blocks, block, node, FRONT)
            back = child_bounds(blocks, block, node, BACK)
            store(bounds, FRONT, block, front)
            store(bounds, BACK, block, back)
            difference = subtract(minimum(back, ceiling), minimum(front, ceiling))
            lead += total(where(free[block], difference, 0))
    return BACK if lead > 0 else FRONT


@inline
def fix(blocks: Table, node: Times, side: int, job: int, child: Times) -> None:
    block, index, end = unsigned(job // WIDTH), unsigned(job % WIDTH), 0
    for step in range(node.shape[1]):
        machine = machine_at(side, step, node.shape[1])
        duration = blocks[block, machine, index]
        end = max(end, node[side, machine]) + duration
        child[side, machine] = end
        child[1 - side, machine] = node[1 - side, machine]
        child[WORK, machine] = node[WORK, machine] - duration


@inline
def flip(free: Ints, job: int) -> None:
    free[job // WIDTH] ^= 1 << (job % WIDTH)


def arranged(jobs: Ints, sides: Ints) -> Ints:
    """The order that results from fixing these jobs on these sides, one after the other."""
    return np.concatenate((jobs[sides == FRONT], jobs[sides == BACK][::-1]))
