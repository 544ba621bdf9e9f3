"""Searches for lines, whose schedule is one order of the jobs or follows from one."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from makespan.heuristics.general.orders import beam, flow, greedy, loads, stages, sweeps, tours
from makespan.heuristics.general.orders.annealing import Annealer, NewAdvance, Style
from makespan.heuristics.general.orders.line import Line, line_of
from makespan.heuristics.general.records import Indices, indices
from makespan.models.problems.general import General
from makespan.models.runs.run import Run

_MOVES = Style(0.03, 0.001, swaps=0.4, block=3, nearness=0.8)
_SWEEPS = Style(0.01, 0.001, swaps=0.5, block=2, nearness=0.8)
_POLISH = _SWEEPS._replace(hot=0.001, cold=0.0003)
_GREEDY = Style(0.1, 0.02, block=4, nearness=0.5)
_TOURS = Style(0.05, 0.005, block=10)
_LOADS = Style(0.01, 0.001, swaps=0.5)
_STAGES = Style(0.012, 0.002, swaps=0.5, nearness=0.5)

_MOST_CELLS = 20_000_000  # of a table
_MOST_TOWNS = 2000


def suits(problem: General) -> bool:
    line = line_of(problem)
    return line is not None and _search_for(line) is not None


def solve(problem: General, run: Run) -> None:
    """Returns before the run ends if there are schedules that the search cannot reach."""
    line = line_of(problem)
    search = line and _search_for(line)
    assert line
    assert search
    run.prove(0)
    search(line, run)


def _search_for(line: Line) -> Callable[[Line, Run], None] | None:
    problem, (size, length) = line.problem, line.shape
    if not line.has_choices and problem.num_modes == problem.num_steps:
        return _search_flow
    if problem.permutation or line.no_wait or not problem.mode_duration.all():
        return None
    if length == 1 and line.is_plain and not line.has_setups:
        return _search_loads if size * problem.num_machines <= _MOST_CELLS else None
    return None if line.weight("cost") else _search_stages


def _search_flow(line: Line, run: Run) -> None:
    shop = flow.flow_of(line)
    annealer, tables = Annealer(run, partial(flow.schedule_of, line, shop)), flow.new_tables(shop)
    for order in _first_orders(line, run):
        annealer.offer(order, flow.retime(shop, tables, order, 0))
    if run.finished:
        return
    style, new_advance = _flow_engine(line, shop, run)
    if style is _SWEEPS and len(shop.times) <= beam.MOST_JOBS:
        annealer.cool(0.03, style, new_advance)
        annealer.spend(0.4 if line.is_one_order else 0.1, partial(beam.widen, shop, annealer))
        annealer.cool(0.1, _POLISH, new_advance)
    if line.is_one_order:
        annealer.cool_to_the_end(style, new_advance)
    else:
        annealer.cool(0.3, style, new_advance)


def _flow_engine(line: Line, shop: flow.Flow, run: Run) -> tuple[Style, NewAdvance]:
    """The fastest search that can hold the flow."""
    (size, machines), terms = shop.times.shape, line.problem.objective.keys()
    by_neighbours = terms <= {"makespan", "setup-time", "cost"} and not line.release.any()
    if machines == 1 and by_neighbours and 4 <= size <= _MOST_TOWNS:
        roads = tours.roads_of(shop)
        return _TOURS, lambda _: partial(tours.advance, roads, tours.new_tour(roads))
    dtype = _narrowest_type(shop)
    fits = size * shop.setups[:, 0].size <= _MOST_CELLS
    if dtype and fits and terms == {"makespan"} and not line.no_wait:
        groups = greedy.groups_of(shop, dtype)
        return _GREEDY, lambda _: partial(greedy.advance, groups, shop, greedy.new_scratch(groups))
    if dtype and machines > 1 and not shop.has_setups:
        return _SWEEPS, lambda _: partial(
            sweeps.advance,
            sweeps.new_sweep(shop, dtype, run.limits.seed),
            shop,
            flow.new_tables(shop),
        )
    return _MOVES, lambda _: partial(flow.advance, shop, flow.new_tables(shop))


def _narrowest_type(shop: flow.Flow) -> type[np.signedinteger[Any]] | None:
    """One that holds every end. A step of a critical path is its last on a job or a machine."""
    longest = shop.times.max(axis=0).sum() + shop.times.max(axis=1).sum()
    longest += shop.jobs.release.max() + (len(shop.times) + 1) * int(shop.setups.max())
    return next((dtype for dtype in (np.int16, np.int32) if longest < np.iinfo(dtype).max), None)


def _search_loads(line: Line, run: Run) -> None:
    choices = loads.choices_of(line)
    annealer = Annealer(run, partial(loads.schedule_of, line, choices))
    annealer.offer(*loads.first_machines(choices))
    if (schedule := run.schedule) is not None:
        number: dict[Any, int] = {label: k for k, label in enumerate(line.problem.machine_labels)}
        machines = indices([number.get(row.machine, row.machine) for row in sorted(schedule)])
        annealer.offer(machines, choices.weight * loads.new_loads(choices, machines).load.max())
    annealer.cool_to_the_end(
        _LOADS, lambda row: partial(loads.advance, choices, loads.new_loads(choices, row))
    )


def _search_stages(line: Line, run: Run) -> None:
    def begin(backward: bool) -> tuple[Annealer, NewAdvance]:
        shop = stages.stages_of(line, backward)
        annealer = Annealer(run, partial(stages.schedule_of, line, shop, backward))
        floor = stages.new_floor(shop)
        for order in _first_orders(line, run):
            order = order[::-1].copy() if backward else order
            annealer.offer(order, stages.decode(shop, floor, order))
        return annealer, lambda _: partial(stages.advance, shop, stages.new_floor(shop))

    ways = [begin(False)]
    if line.is_plain and not line.has_setups:
        ways.append(begin(True))
        for annealer, new_advance in ways:
            annealer.cool(0.1, _STAGES, new_advance)
    annealer, new_advance = min(ways, key=lambda way: way[0].cost)
    annealer.cool(0.7, _STAGES, new_advance)


def _first_orders(line: Line, run: Run) -> Iterator[Indices]:
    """By a few rules, and as in the run's schedule."""
    problem = line.problem
    times = np.minimum.reduceat(problem.mode_duration, problem.first_mode[:-1]).reshape(line.shape)
    late = np.linspace(0, 1, line.shape[1])
    early, late = times @ (1 - late), times @ late
    johnson = np.where(early < late, -1 / (1 + early), 1 / (1 + late))
    for key in (times.sum(axis=1) / (problem.job_weight + 1e-9), problem.job_due, johnson):
        yield indices(np.lexsort((key, line.release)))
        yield indices(np.argsort(key, kind="stable"))
    if (schedule := run.schedule) is not None:
        middles = np.zeros(line.shape)  # by all stages, as steps of duration 0 can tie on any one
        for row in schedule:
            middles[row.job, row.step] = row.start + row.end
        yield indices(np.lexsort(middles.T[::-1]))
