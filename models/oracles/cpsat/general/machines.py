"""A machine does one step at a time. What follows from that helps where steps have a choice."""

from collections import defaultdict
from typing import Any

from makespan.models.oracles.cpsat.general.steps import Steps, Task


def one_at_a_time(steps: Steps) -> None:
    for options in steps.on_machine:
        steps.go_on()
        if len(options) > 1:
            steps.model.add_no_overlap(option.interval for option in options)


def pool_alternatives(steps: Steps) -> None:
    """Steps that all choose among the same k machines run at most k at a time."""
    pools: dict[frozenset[int | None], list[Task]] = defaultdict(list)
    for task in steps.tasks:
        if all(mode.duration for mode in task.step.modes):
            pools[frozenset(mode.machine for mode in task.step.modes)].append(task)
    for machines, tasks in pools.items():
        if None not in machines and 1 < len(machines) < len(tasks) // 2:
            intervals = [task.interval for task in tasks]
            steps.model.add_cumulative(intervals, [1] * len(tasks), len(machines))


def bound_by_loads(steps: Steps, makespan: Any) -> None:
    """No-overlap says nothing of a step until it is chosen, but a sum does."""
    jobs = zip(steps.problem.jobs, steps.by_job, strict=True)
    alone = [[o for t in tasks for o in t.options] for job, tasks in jobs if job.order == "any"]
    for options in (*steps.on_machine, *alone):
        steps.go_on()
        steps.model.add(makespan >= steps.total(options, lambda mode: mode.duration))
