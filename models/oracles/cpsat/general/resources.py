"""Budgets, and a cumulative constraint for each renewable.

Steps keep out of closed time by themselves, so a fixed interval is needed only where a capacity
dips without reaching 0. A step that pauses while its resource is open holds it piece by piece.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

from makespan.models.oracles.cpsat.general.steps import Option, Steps, Task

Use = tuple[Any, Any]  # an interval and its demand


def keep_budgets(steps: Steps) -> None:
    for k, resource in enumerate(steps.problem.resources):
        steps.go_on()
        if resource.budget is not None:
            spent = steps.total(steps.options, lambda mode, k=k: mode.demands[k])  # type: ignore[misc]
            steps.model.add(spent <= resource.budget)


class Renewables:
    def __init__(self, steps: Steps) -> None:
        self._steps, self._model = steps, steps.model
        self._pieces = cache(lambda option: list(self._new_pieces(option)))

    def share(self) -> None:
        for k, supply in self._steps.hours.renewables.items():
            users = [t for t in self._steps.tasks if any(m.demands[k] for m in t.step.modes)]
            if users:
                uses = [use for task in users for use in self._uses(task, k)]
                uses += self._dips(k, min(t.earliest for t in users), max(t.latest for t in users))
                self._model.add_cumulative([u[0] for u in uses], [u[1] for u in uses], supply.peak)

    def _uses(self, task: Task, k: int) -> Iterator[Use]:
        self._steps.afford(1, "demands")
        users = [
            option for option in task.options if option.mode.demands[k] and option.mode.duration
        ]
        own = self._steps.hours.of_resource[k]
        if any(option.pauses and option.closures != own for option in users):
            for option in users:
                intervals = self._pieces(option) if option.pauses else [option.interval]
                yield from ((interval, option.mode.demands[k]) for interval in intervals)
        elif users:
            demand = self._steps.of_chosen_mode(task, lambda m: m.demands[k] if m.duration else 0)
            yield task.interval, demand

    def _dips(self, k: int, begin: int, end: int) -> Iterator[Use]:
        supply = self._steps.hours.renewables[k]
        if supply.dips:
            self._steps.afford(10 * supply.count(end - begin), "calendars")
            for start, until, level in supply.periods(begin, end):
                if 0 < level < supply.peak:
                    dip = self._model.new_fixed_size_interval_var(start, until - start, "")
                    yield dip, supply.peak - level

    def _new_pieces(self, option: Option) -> Iterator[Any]:
        """What the step has of each open stretch."""
        model, task = self._model, option.task
        for begin, end in self._steps.hours.open(option.closures, task.earliest, task.latest):
            self._steps.afford(20, "pauses")
            since, until = (model.new_int_var(begin, end, "") for _ in range(2))
            for clipped, time in ((since, task.start), (until, task.end)):
                raised = model.new_int_var(begin, task.latest, "")
                model.add_max_equality(raised, [time, begin])
                model.add_min_equality(clipped, [raised, end])
            present = model.new_bool_var("")
            model.add(since < until).only_enforce_if(present)
            model.add(since == until).only_enforce_if([~present, *option.when])
            model.add_implication(present, option.chosen)
            size = model.new_int_var(1, min(end - begin, option.mode.duration), "")
            yield model.new_optional_interval_var(since, size, until, present, "")
