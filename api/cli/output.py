"""Printing. Results go to standard output; progress and notes go to standard error."""

import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import Any

from rich.console import Console
from rich.progress import Progress as Display
from rich.progress import SpinnerColumn, TaskID, TextColumn, TimeElapsedColumn

from makespan.models.display import text_table
from makespan.models.formats.schedules import COLUMNS
from makespan.models.garbage import collector_paused
from makespan.models.problems import Problem
from makespan.models.problems.times import in_unit
from makespan.models.results.result import Result, row_dicts
from makespan.models.results.schedule import Schedule
from makespan.models.runs.supervisor import Progress
from makespan.planning.kinds import timetable_of
from makespan.planning.summary import findings, other_terms
from makespan.planning.wording import Wording

_MAX_SUMMARISED = 100_000  # steps, beyond which the summary would take seconds
_MAX_RULES = 30


class Exit(IntEnum):
    DONE = 0
    REFUTED = 1
    BAD_INPUT = 2
    NO_SCHEDULE = 3
    INTERRUPTED = 130


def say(text: object = "") -> None:
    print(_harmless(text), flush=True)


def note(text: str) -> None:
    print(f"note: {_harmless(text)}", file=sys.stderr, flush=True)


def say_json(document: dict[str, Any]) -> None:
    print(json.dumps(document), flush=True)


def say_table(rows: Sequence[Sequence[object]]) -> None:
    say(text_table(rows))


def say_tables(tables: Mapping[str, Sequence[Sequence[object]]]) -> None:
    for title, rows in tables.items():
        say(f"\n{title}")
        say_table(rows)


def say_result(problem: Problem, result: Result, *, rows: bool) -> None:
    """Its figures and what a planner looks for first, or else the rules that conflict."""
    facts = result.facts()
    if result.schedule is not None:
        if rows:
            say_schedule(problem, result.schedule)
        if others := [f"{term} {v}" for term, v in other_terms(problem, result).items() if v]:
            facts["terms"] = ", ".join(others)
        if problem.num_steps <= _MAX_SUMMARISED:
            with collector_paused():
                facts |= findings(timetable_of(problem, result.schedule), Wording(problem))
    say_table(list(facts.items()))
    if conflict := result.conflict:
        say("\nThese rules cannot all hold:" if len(conflict) > 1 else "\nThis rule cannot hold:")
        lines = [[f"  {rule.rule}", rule.message] for rule in conflict[:_MAX_RULES]]
        say_table(lines)
        if len(conflict) > _MAX_RULES:
            say(f"  and {len(conflict) - _MAX_RULES:,} more, which --json lists")


def say_schedule(problem: Problem | None, schedule: Schedule) -> None:
    records = row_dicts(problem, schedule)
    columns = [key for key in COLUMNS if any(row.get(key) is not None for row in records)]
    say_table([columns, *([row.get(key, "") for key in columns] for row in records)])
    say()


def display(*columns: Any) -> Display:
    """Live lines on a terminal, which vanish at the end. Elsewhere it shows nothing."""
    console = Console(stderr=True, markup=False, highlight=False)
    console.quiet = not console.is_terminal  # an older rich ends with an empty line even then
    return Display(
        *columns,
        console=console,
        transient=True,
        disable=not console.is_terminal,
        redirect_stdout=False,
        refresh_per_second=5,
    )


class Ticker:
    """A live line for each running method, with its best objective and bound."""

    def __init__(self, problem: Problem, lines: Display) -> None:
        self._problem, self._lines = problem, lines
        self._tasks: dict[str, TaskID] = {}

    def update(self, method: str, progress: Progress) -> None:
        if progress.message:
            note(f"{method}: {progress.message}")
        figures = {self._problem.objective_name: progress.objective, "bound": progress.bound}
        scale = self._problem.objective_scale
        known = [f"{name} {in_unit(v, scale)}" for name, v in figures.items() if v is not None]
        if method not in self._tasks:
            self._tasks[method] = self._lines.add_task(method)
        self._lines.update(self._tasks[method], description="  ".join([method, *known]))

    def finish(self, method: str) -> None:
        if method in self._tasks:
            self._lines.remove_task(self._tasks.pop(method))


@contextmanager
def ticker(problem: Problem) -> Iterator[Ticker]:
    text = TextColumn("{task.description}", markup=False)
    with display(SpinnerColumn(), TimeElapsedColumn(), text) as lines:
        yield Ticker(problem, lines)


def _harmless(text: object) -> str:
    """A name in a file must not steer the terminal."""
    return str(text).translate(_CONTROLS)


_CONTROLS = {code: "?" for code in (*range(32), *range(127, 160)) if chr(code) not in "\n\t"}
