"""Validating the jobs of a general problem, and laying them out flat."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from makespan.models.errors import InputError, located, unknown
from makespan.models.problems.fields import listed, record, text, truth
from makespan.models.problems.general.objective import checked_weight
from makespan.models.problems.general.parts import CHAIN, ORDERS
from makespan.models.problems.general.references import Index
from makespan.models.problems.general.supplies import amount
from makespan.models.problems.sizes import MAX_DEMANDS, MAX_MODES, MAX_TOTAL_TIME, limit_steps
from makespan.models.problems.times import Column, Ints

_JOB_KEYS = ("name", "release", "deadline", "due", "weight", "order", "max_wait", "family")
_MODE_KEYS = ("duration", "machine", "demands", "cost")
_STEP_KEYS = ("name", "modes", "family", "earliest", "latest", "resumable", *_MODE_KEYS)


class Level:
    """The jobs, steps, modes or lags: JSON objects, read one key at a time."""

    def __init__(self, records: list[Any], place: Callable[[int], str]) -> None:
        self.records = records
        self.place = place

    def allow(self, required: tuple[str, ...], optional: tuple[str, ...]) -> None:
        needed, known = set(required), {*required, *optional}
        for index, given in enumerate(self.records):
            if type(given) is not dict or not needed <= given.keys() <= known:
                record(given, self.place(index), required, optional)

    def each(self, key: str, read: Callable[[Any], Any], default: Any) -> list[Any]:
        """The key's value in every record, through `read`. Null is as good as left out."""
        values: list[Any] = []
        try:
            for given in self.records:
                values.append(default if (value := given.get(key)) is None else read(value))
        except InputError as error:
            cause = str(error).removeprefix(f"{key}: ")
            raise InputError(f"{self.place(len(values))}.{key}: {cause}") from None
        return values

    def times(self, key: str, *, signed: bool = False) -> Column:
        values = [0 if (value := given.get(key)) is None else value for given in self.records]
        return Column(values, lambda index: f"{self.place(index)}.{key}", signed)

    def lacks(self, key: str) -> Any:
        return np.array([given.get(key) is None for given in self.records], np.bool_)

    def below(self, lists: list[Any], name: str) -> tuple["Level", Ints, Ints]:
        """The level of the records in `lists`, where each list begins, and each record's owner."""
        lengths = list(map(len, lists))
        first, owner = np.cumsum([0, *lengths]), np.repeat(np.arange(len(lists)), lengths)

        def place(index: int) -> str:
            parent = int(owner[index])
            own = self.records[parent].get(name) is None  # a step that holds its one mode's fields
            return self.place(parent) + ("" if own else f".{name}[{index - first[parent]}]")

        return Level([item for items in lists for item in items], place), first, owner


class JobsDraft:
    """Its `fields` are ready, its `times` wait for the scale, and `unlimited` marks no limit."""

    def __init__(
        self, given: Any, machines: Index, resources: Index, find_family: Callable[[object], int]
    ) -> None:
        jobs = Level(list(listed(given, "jobs")), "jobs[{}]".format)
        if not jobs.records:
            raise InputError("jobs: a problem needs at least one job")
        jobs.allow(("steps",), _JOB_KEYS)
        steps, first_step, step_job = jobs.below(_step_lists(jobs), "steps")
        steps.allow((), _STEP_KEYS)
        modes, first_mode, mode_step = steps.below(_mode_lists(steps), "modes")
        job_family = np.array(jobs.each("family", find_family, -1))
        step_family = np.array(steps.each("family", find_family, -1))
        self.fields: dict[str, Any] = {
            "job_names": jobs.each("name", lambda name: text(name, "name"), None),
            "job_weight": np.array(jobs.each("weight", lambda w: checked_weight(w, "weight"), 1)),
            "job_order": _orders(jobs),
            "first_step": first_step,
            "step_job": step_job,
            "step_names": tuple(steps.each("name", lambda name: text(name, "name"), None)),
            "step_family": np.where(step_family < 0, job_family[step_job], step_family),
            "step_resumable": np.array(
                steps.each("resumable", lambda flag: truth(flag, "resumable"), False)
            ),
            "first_mode": first_mode,
            "mode_step": mode_step,
            "mode_machine": np.array(modes.each("machine", machines.find, -1)),
            "mode_demands": _demands(modes, resources),
        }
        self.times = {
            "job_release": jobs.times("release"),
            "job_deadline": jobs.times("deadline", signed=True),
            "job_due": jobs.times("due", signed=True),
            "job_max_wait": jobs.times("max_wait"),
            "step_earliest": steps.times("earliest"),
            "step_latest": steps.times("latest", signed=True),
            "mode_duration": modes.times("duration"),
            "mode_cost": modes.times("cost"),
        }
        self.unlimited = {
            **{f"job_{key}": jobs.lacks(key) for key in ("deadline", "due", "max_wait")},
            "step_latest": steps.lacks("latest"),
        }


def _step_lists(jobs: Level) -> list[Any]:
    lists = jobs.each("steps", lambda steps: listed(steps, "steps"), ())
    if 0 in (lengths := list(map(len, lists))):
        raise InputError(f"jobs[{lengths.index(0)}].steps: a job needs at least one step")
    limit_steps(sum(lengths))
    return lists


def _mode_lists(steps: Level) -> list[Any]:
    lists = steps.each("modes", lambda modes: listed(modes, "modes"), None)
    known = set(_MODE_KEYS)
    for index, (step, modes) in enumerate(zip(steps.records, lists, strict=True)):
        if modes is None and step.get("duration") is not None:
            lists[index] = [step]
        elif modes is None or len(modes) == 0:
            raise InputError(f"{steps.place(index)}: a step needs a duration, or at least one mode")
        elif not known.isdisjoint(step):
            key = next(key for key in step if key in known)
            raise InputError(f"{steps.place(index)}.{key}: with modes, this belongs in each mode")
        else:
            for number, mode in enumerate(modes):
                if type(mode) is not dict or mode.get("duration") is None or mode.keys() - known:
                    place = f"{steps.place(index)}.modes[{number}]"
                    if record(mode, place, _MODE_KEYS[:1], _MODE_KEYS[1:])["duration"] is None:
                        raise InputError(f"{place}.duration: expected a number, found null")
    if sum(map(len, lists)) > MAX_MODES:
        raise InputError(f"the modes are past the limit of {MAX_MODES:,}")
    return lists


def _orders(jobs: Level) -> Ints:
    def order(given: object) -> int:
        if not isinstance(given, str) or given not in ORDERS:
            raise unknown("order", given, ORDERS)
        return ORDERS.index(given)

    orders = np.array(jobs.each("order", order, CHAIN))
    for job in np.flatnonzero((orders != CHAIN) & ~jobs.lacks("max_wait"))[:1].tolist():
        raise InputError(
            f"jobs[{job}].max_wait: it needs the order chain, and this job's is "
            f"{ORDERS[orders[job]]}; a lag with a max limits any wait"
        )
    return orders


def _demands(modes: Level, resources: Index) -> Ints:
    width = len(resources)
    if len(modes.records) * width > MAX_DEMANDS:
        raise InputError(f"modes times resources is past the limit of {MAX_DEMANDS:,}")

    def row(given: Any) -> Any:
        if isinstance(given, Mapping):
            needs = [0] * width
            for resource, need in given.items():
                needs[resources.find(resource)] = need
        elif len(needs := listed(given, "demands")) != width:
            raise InputError(f"expected one for each of {width} resources, found {len(needs)}")
        if all(type(need) is int and 0 <= need <= MAX_TOTAL_TIME for need in needs):
            return needs
        return [amount(need, "demands") for need in needs]

    rows = modes.each("demands", row, [0] * width)
    with located("demands"):
        if sum(map(sum, rows)) > MAX_TOTAL_TIME:
            raise InputError("their sum is past the limit of 2^53")
    return np.array(rows, np.int64).reshape(len(rows), width)
