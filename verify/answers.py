"""Reading what a user or a user's algorithm hands in as a schedule. Nothing is judged here."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from makespan.models.errors import InputError, located, plural
from makespan.models.problems import FlowShop, JobShop, PeriodicJit, Problem, Project, SingleMachine
from makespan.models.problems.fields import listed
from makespan.models.problems.times import exact, whole
from makespan.models.results.result import Result
from makespan.models.results.schedule import Row, Schedule


def as_schedule(problem: Problem, answer: object) -> Schedule:
    """From a schedule, a result, a list of rows, or the plain form of the problem's kind."""
    if isinstance(answer, Result):
        if answer.schedule is None:
            raise InputError(f"the result has no schedule: its status is {answer.status}")
        answer = answer.schedule
    if isinstance(answer, Schedule):
        return answer
    items = listed(answer, "schedule")
    if len(items) == 0 or isinstance(items[0], Row | Mapping):
        return Schedule(items)
    return Schedule(_PLAIN_FORMS[problem.kind](problem, items))


def _time(value: object, place: str) -> Any:
    with located(place):
        return exact(value)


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
}
