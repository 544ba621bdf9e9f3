"""A problem with nothing but its machines, its jobs' routes and their releases."""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.general.records import Indices, indices
from makespan.heuristics.general.solutions import Task
from makespan.heuristics.job_shop.graph import Graph, load
from makespan.heuristics.job_shop.shop import Shop
from makespan.models.problems.general import ANY
from makespan.models.problems.times import Ints


class Layout(NamedTuple):
    """Of a step's modes on one machine, only the shortest is here."""

    first_mode: Ints  # (N + 1)
    origin: Indices  # (modes): its number in the problem
    duration: Ints  # (modes)
    machine: Indices  # (modes): a step has one of its own for the modes that hold none
    first_slot: Ints  # (machines + 1): room for all steps that can use them, and two more
    job: Indices  # (N)
    release: Ints  # (jobs)
    entries: Indices  # the steps with which a path may begin
    size: int
    shared: int  # machines
    is_open: bool
    has_choices: bool


def layout_of(task: Task) -> Layout:
    problem, modes, size = task.problem, task.shop.modes, task.shop.size
    step, none = problem.mode_step, problem.num_machines
    named = np.where(modes.machine == none, none + step, modes.machine)
    by_step = np.lexsort((modes.duration, named, step))
    origin = by_step[np.diff(named[by_step] + step[by_step] * (none + size), prepend=-1) != 0]
    machine = np.unique(named[origin], return_inverse=True)[1]
    is_open = bool((problem.job_order == ANY).all())
    return Layout(
        np.searchsorted(step[origin], np.arange(size + 1)),
        indices(origin),
        modes.duration[origin],
        indices(machine),
        np.append(0, (np.bincount(machine) + 2).cumsum()),
        indices(problem.step_job),
        task.shop.steps.earliest[problem.first_step[:-1]] * (not is_open),
        indices(np.arange(size) if is_open else problem.first_step[:-1]),
        size,
        max(1, none),
        is_open,
        len(origin) > size,
    )


def new_graph(layout: Layout) -> Graph:
    """After "no step" it has a step for each job, which ends at its release."""
    size = layout.size
    duration, finish, tail = np.zeros((3, size + 1 + len(layout.release)), np.int64)
    finish[size + 1 :] = layout.release
    links = np.full((4, len(duration)), size, np.uint32)
    place, carried, is_carried = np.zeros((3, len(duration)), np.uint32)
    order, stretch = np.zeros(size, np.uint32), np.zeros(2, np.int64)
    job_before, job_after, before, after = links
    return Graph(
        duration, job_before, job_after, before, after, finish, tail,
        place, order, carried, is_carried, stretch,
    )  # fmt: skip


def job_shop_of(layout: Layout, mode: Indices, order: Indices) -> Shop:
    """What is left once the modes and an open shop's routes are chosen, without releases."""
    size, machine = layout.size, layout.machine[mode]
    steps = order[np.argsort(layout.job[order], kind="stable")]
    linked = layout.job[1:] == layout.job[:-1]
    job_before, job_after = np.full((2, size + 1), size, np.uint32)
    job_before[steps[1:][linked]], job_after[steps[:-1][linked]] = (
        steps[:-1][linked],
        steps[1:][linked],
    )
    return Shop(
        np.append(layout.duration[mode], 0),
        machine,
        layout.job,
        job_before,
        job_after,
        steps[np.append(True, ~linked)],
        np.append(0, np.bincount(machine, minlength=len(layout.first_slot) - 1).cumsum()),
    )


def load_graph(layout: Layout, graph: Graph, mode: Indices, order: Indices) -> None:
    shop, size = job_shop_of(layout, mode, order), layout.size
    graph.duration[: size + 1] = shop.duration
    graph.job_before[: size + 1], graph.job_after[: size + 1] = shop.job_before, shop.job_after
    if not layout.is_open:
        graph.job_before[shop.first_steps] = size + 1 + np.arange(len(shop.first_steps))
    load(shop, graph, order)
