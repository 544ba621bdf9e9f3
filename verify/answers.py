"""Reading what a user or a user's algorithm hands in as a schedule. Nothing is judged here."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from os import PathLike
from typing import Any

from makespan.models.errors import InputError, located, plural
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.formats.schedules import SCHEDULE_SUFFIXES, read_schedule
from makespan.models.formats.schedules.listing import from_records, is_frame
from makespan.models.formats.schedules.matching import matched
from makespan.models.problems import (
    FlowShop,
    General,
    JobShop,
    PeriodicJit,
    Problem,
    Project,
    SingleMachine,
)
from makespan.models.problems.fields import listed
from makespan.models.problems.general import Mode
from makespan.models.problems.sizes import MAX_STEPS, MAX_TOTAL_TIME
from makespan.models.problems.times import exact, whole
from makespan.models.results.result import Result
from makespan.models.results.rows import row_dicts
from makespan.models.results.schedule import Row, Schedule

__all__ = ["WorkingTime", "as_schedule"]


def as_schedule(
    problem: Problem, answer: object, *, time: WorkingTime | None = None, earlier: bool = False
) -> Schedule:
    """From a schedule, a result, a list of rows, or the plain form of the problem's kind.

    These are in ticks. A result's dict, a DataFrame and a file are in the user's unit, or in dates.
    An `earlier` plan was made before the problem changed: rows for steps that are gone are dropped.
    """
    if isinstance(answer, Result):
        if answer.schedule is None:
            raise InputError(f"the result has no schedule: its status is {answer.status}")
        own, schedule = answer.problem, answer.schedule
        if own is None or own is problem or not (earlier or _is_renamed(own, problem)):
            return schedule
        answer = {"schedule": row_dicts(own, schedule)}
    if isinstance(answer, Mapping | PathLike) or is_frame(answer) or _is_file(answer):
        answer = read_schedule(answer, problem, time=time, earlier=earlier)
    if isinstance(answer, Schedule):
        return answer
    items = listed(answer, "schedule")
    if len(items) == 0 or isinstance(items[0], Row | Mapping):
        return _by_names(problem, items, earlier) or Schedule(items)
    return Schedule(_PLAIN_FORMS[problem.kind](problem, items))


def _is_renamed(own: Problem, problem: Problem) -> bool:
    named = any(own.job_names) and any(problem.job_names)
    return named and own.job_names != problem.job_names


def _is_file(answer: object) -> bool:
    is_path = isinstance(answer, str) and answer.lower().endswith(SCHEDULE_SUFFIXES)
    return is_path or hasattr(answer, "read")


def _by_names(problem: Problem, items: Any, earlier: bool) -> Schedule | None:
    if not all(isinstance(item, Mapping) and {"start", "end"} <= item.keys() for item in items):
        return None
    texts = (item.get(key) for item in items for key in ("job", "name", "step", "operation"))
    if not any(isinstance(text, str) for text in texts):
        return None
    times = Schedule((0, 0, None, item["start"], item["end"]) for item in items)
    spans = [row.start for row in times], [row.end for row in times]
    return matched(problem, from_records(items), spans, lambda _: None, earlier=earlier)


def _time(value: object, place: str) -> Any:
    with located(place):
        ticks = exact(value)
    return ticks if isinstance(ticks, int) else float(ticks)


def _expect(items: Any, count: int, noun: str, place: str) -> Any:
    if len(listed(items, place)) != count:
        raise InputError(f"{place}: expected {plural(count, noun)}, found {len(items):,}")
    return items


def _from_starts_by_job(problem: JobShop, starts: Any) -> list[Row]:
    rows = []
    for job, given in enumerate(_expect(starts, problem.num_jobs, "list", "schedule")):
        route, place = problem.jobs[job], f"schedule[{job}]"
        for step, value in enumerate(_expect(listed(given, place), len(route), "start", place)):
            start = _time(value, f"{place}[{step}]")
            rows.append(Row(job, step, route[step].machine, start, start + route[step].duration))
    return rows


def _from_starts(problem: Project, starts: Any) -> list[Row]:
    rows = []
    for job, value in enumerate(_expect(starts, problem.num_jobs, "start", "schedule")):
        start = _time(value, f"schedule[{job}]")
        rows.append(Row(job, 0, None, start, start + int(problem.duration[job])))
    return rows


def _from_starts_and_modes(problem: General, starts: Any) -> list[Row]:
    """For each job and step a start, or a start and a mode. A resumable step gets its pieces."""
    from makespan.verify.checker.general.openness import Openness  # the checker imports this file

    rows, openness = [], Openness(problem)
    for job, given in enumerate(_expect(starts, problem.num_jobs, "list", "schedule")):
        steps = problem.jobs[job].steps
        given = _expect(listed(given, f"schedule[{job}]"), len(steps), "start", f"schedule[{job}]")
        for number, (step, value) in enumerate(zip(steps, given, strict=True)):
            start, index = _start_and_mode(value, len(step.modes), f"schedule[{job}][{number}]")
            mode = step.modes[index]
            machine = None if mode.machine is None else problem.machine_labels[mode.machine]
            pausing = openness.needed_by(mode) if step.resumable and type(start) is int else []
            rows += [Row(job, number, machine, *s, index) for s in _pieces(mode, start, pausing)]
    return rows


def _start_and_mode(value: Any, modes: int, place: str) -> tuple[Any, int]:
    if not isinstance(value, Iterable) or isinstance(value, str):
        if modes > 1:
            raise InputError(f"{place}: the step has {modes} modes; give (start, mode)")
        return _time(value, place), 0
    start, mode = _expect(listed(value, place), 2, "number", place)
    if (index := whole(mode, f"{place}: the mode")) >= modes:
        raise InputError(f"{place}: there is no mode {index}; they are 0 to {modes - 1}")
    return _time(start, place), index


def _pieces(mode: Mode, start: int, needed: list[Any]) -> Iterator[tuple[int, int]]:
    """Work that finds no open time stays in closed time, for the checker to report."""
    from makespan.verify.checker.general.openness import first_open

    left = mode.duration
    for _ in range(MAX_STEPS):
        closings = (hours.next_closed(start) for hours in needed)
        end = min([start + left, *(time for time in closings if time is not None)])
        if end in (start, start + left):
            break
        if (resumed := first_open(needed, end, MAX_TOTAL_TIME)) is None:
            break
        yield start, end
        start, left = resumed, left - (end - start)
    yield start, start + left


def _order(problem: Problem, items: Any) -> list[int]:
    """Job numbers. One that is left out or repeated is for the checker to report."""
    order = [whole(item, f"schedule[{place}]") for place, item in enumerate(items)]
    if order and max(order) >= problem.num_jobs:
        raise InputError(
            f"schedule: there is no job {max(order)}; they are 0 to {problem.num_jobs - 1}"
        )
    return order


def _from_single_machine_order(problem: SingleMachine, items: Any) -> list[Row]:
    jobs, rows, free = problem.jobs, [], 0
    for job in _order(problem, items):
        release, duration, _ = jobs[job]
        start = max(free, release) if duration else release
        rows.append(Row(job, 0, 0, start, start + duration))
        free = start + duration if duration else free
    return rows


def _from_flow_shop_order(problem: FlowShop, items: Any) -> list[Row]:
    jobs, rows, free = problem.jobs, [], [0] * problem.num_machines
    for job in _order(problem, items):
        end = 0
        for step, duration in enumerate(jobs[job]):
            end = free[step] = max(end, free[step]) + duration
            rows.append(Row(job, step, problem.machines[step], end - duration, end))
    return rows


def _from_periodic_order(problem: PeriodicJit, items: Any) -> list[Row]:
    """One order, or one for each machine."""
    jobs, setups, rows = problem.jobs, problem.setups, []
    for machine, order in enumerate(items if isinstance(items[0], Iterable) else [items]):
        previous, end = None, 0
        for job in _order(problem, listed(order, f"schedule[{machine}]")):
            duration, due = jobs[job]
            end += duration + (0 if previous is None else int(setups[previous, job]))
            end += (due - end) % problem.period
            rows.append(Row(job, 0, machine, end - duration, end))
            previous = job
    return rows


_PLAIN_FORMS: dict[str, Callable[[Any, Any], list[Row]]] = {
    "single-machine": _from_single_machine_order,
    "flow-shop": _from_flow_shop_order,
    "job-shop": _from_starts_by_job,
    "project": _from_starts,
    "periodic-jit": _from_periodic_order,
    "general": _from_starts_and_modes,
}
