"""Beam search of the two-ended tree (Libralesso, Focke, Secardin and Jost 2022).

Each level keeps the nodes with the least *guide*, a sum over the machines of two terms. One is
theirs: the share of its time that the machine has stood idle on each side. The other replaces
their bound, which sees one machine only: it grows steeply as a machine's own bound nears the best
makespan known. On large shops this reaches orders that local search does not.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, kernel
from makespan.heuristics.flow_shop.incumbent import Incumbent
from makespan.heuristics.flow_shop.lanes import (
    WIDTH,
    Lanes,
    Table,
    add,
    divide,
    filled,
    first_lane,
    floats,
    less,
    load,
    maximum,
    new_table,
    store,
    subtract,
)
from makespan.heuristics.flow_shop.nodes import (
    BACK,
    FRONT,
    WORK,
    arranged,
    better_side,
    blocks_of,
    fix,
    flip,
    machine_at,
    root_of,
)
from makespan.heuristics.flow_shop.shop import Times
from makespan.models.problems.times import Ints
from makespan.models.runs.run import Run

_MAX_BYTES = 100 * 2**20
_CALL_WORK = 50_000_000


class _Level(NamedTuple):
    nodes: Times  # (width, 3, m)
    busy: Times  # (width, 2, m): the work that is fixed on each side
    free: Ints  # (width, blocks)


class _Aim(NamedTuple):
    ceiling: int
    margin: float  # added to each machine's slack below the ceiling
    weight: float  # of the slacks against the idle shares


class _Candidates(NamedTuple):
    guides: NDArray[np.float32]  # the less the better
    moves: NDArray[np.int32]  # (parent × n + job) × 2 + side
    bounds: Table  # room for the children of one node
    rated: Table  # and for the guides of one block


def widest_beam(best: Incumbent) -> int:
    """What the memory allows: the moves of all levels, two whole levels, and the candidates."""
    jobs, machines = best.durations.shape
    return max(1, _MAX_BYTES // (5 * jobs + 10 * machines * best.durations.itemsize + 100))


def beam_search(best: Incumbent, run: Run, width: int, margin: float, weight: float) -> None:
    """One pass, which may improve the incumbent. `margin` and `weight` are in mean durations."""
    durations, size = best.durations, len(best.durations)
    blocks, (root, free) = blocks_of(durations), root_of(durations)
    mean = float(durations.mean())
    aim = _Aim(best.makespan, margin * mean, weight * mean)
    level, below = (_new_level(width, root, free) for _ in range(2))
    candidates, count, trail = _new_candidates(blocks, 3 * width + size + 1000), 1, []
    guides, moves, stride = candidates.guides, candidates.moves, 1 + _CALL_WORK // durations.size
    for _ in range(size):
        parent, held, worst = 0, 0, np.inf
        while parent < count:
            if run.finished:
                return
            parents = parent, min(count, parent + stride)
            parent, held = _branch(blocks, level, parents, aim, candidates, held, worst, size)
            if held > width:
                kept = np.argpartition(guides[:held], width - 1)[:width]
                guides[:width], moves[:width] = guides[kept], moves[kept]
                held, worst = width, float(guides[width - 1])
        if held == 0:
            return
        trail.append(moves[:held].copy())
        _descend(blocks, level, trail[-1], below, size)
        level, below, count = below, level, held
    makespans = (level.nodes[:count, FRONT] + level.nodes[:count, BACK]).max(axis=1)
    best.offer(_traced(trail, int(makespans.argmin())))


def _new_candidates(blocks: Table, room: int) -> _Candidates:
    bounds, rated = new_table(2, len(blocks), blocks.dtype), new_table(1, 1, np.float32)
    return _Candidates(np.empty(room, np.float32), np.empty(room, np.int32), bounds, rated)


def _new_level(width: int, root: Times, free: Ints) -> _Level:
    busy = np.zeros((width, 2, root.shape[1]), root.dtype)
    return _Level(np.tile(root, (width, 1, 1)), busy, np.tile(free, (width, 1)))


def _traced(trail: list[NDArray[np.int32]], node: int) -> Ints:
    jobs, sides = np.empty((2, len(trail)), np.int64)
    for depth in reversed(range(len(trail))):
        rest, sides[depth] = divmod(int(trail[depth][node]), 2)
        node, jobs[depth] = divmod(rest, len(trail))
    return arranged(jobs, sides)


@kernel
def _branch(
    blocks: Table,
    level: _Level,
    parents: tuple[int, int],
    aim: _Aim,
    candidates: _Candidates,
    held: int,
    worst: float,
    size: int,
) -> tuple[int, int]:
    """Add the children that beat `worst` while there is room. Returns next parent and `held`."""
    guides, moves, bounds, rated = candidates
    for parent in range(parents[0], parents[1]):
        if held + size > len(guides):
            return parent, held
        node, busy, free = level.nodes[parent], level.busy[parent], level.free[parent]
        side = better_side(blocks, node, free, aim.ceiling, bounds)
        idle_opposite = _idle(node[1 - side], busy[1 - side])
        for block in range(len(free)):
            children = free[block] & less(load(bounds, side, block), aim.ceiling)
            if children:
                guide = add(_guides(blocks, block, node, busy, side, aim), idle_opposite)
                store(rated, 0, 0, guide)
                children &= less(guide, worst)
            while children:
                index = first_lane(children)
                guides[held] = rated[0, 0, index]
                moves[held] = (parent * size + block * WIDTH + index) * 2 + side
                held, children = held + 1, children & (children - 1)
    return parents[1], held


@inline
def _idle(ends: Times, busy: Times) -> float:
    """The share of its time that each machine has stood idle on one side, summed."""
    idle = np.float32(0)
    for machine in range(len(ends)):
        idle += np.float32(ends[machine] - busy[machine]) / np.float32(max(ends[machine], 1))
    return float(idle)


@inline
def _guides(blocks: Table, block: int, node: Times, busy: Times, side: int, aim: _Aim) -> Lanes:
    """After each job of a block, but for the idle shares of the opposite side."""
    end = filled(blocks, 0)
    guide = floats(end)
    for step in range(node.shape[1]):
        machine = machine_at(side, step, node.shape[1])
        start = maximum(end, node[side, machine])
        end = add(start, load(blocks, block, machine))
        latest = aim.ceiling - node[WORK, machine] - node[1 - side, machine]
        slack = add(floats(subtract(filled(end, latest), start)), aim.margin)
        idle = divide(floats(subtract(start, busy[side, machine])), floats(maximum(end, 1)))
        guide = add(guide, add(idle, divide(filled(guide, aim.weight), slack)))
    return guide


@kernel
def _descend(
    blocks: Table, level: _Level, moves: NDArray[np.int32], below: _Level, size: int
) -> None:
    for child in range(len(moves)):
        side, parent, job = moves[child] % 2, moves[child] // 2 // size, moves[child] // 2 % size
        node, busy = level.nodes[parent], level.busy[parent]
        fix(blocks, node, side, job, below.nodes[child])
        for machine in range(node.shape[1]):
            duration = node[WORK, machine] - below.nodes[child, WORK, machine]
            below.busy[child, side, machine] = busy[side, machine] + duration
            below.busy[child, 1 - side, machine] = busy[1 - side, machine]
        for block in range(len(blocks)):
            below.free[child, block] = level.free[parent, block]
        flip(below.free[child], job)
