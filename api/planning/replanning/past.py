"""A problem whose past is settled: what has begun stays, and the rest starts from now on."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from makespan.models.errors import InputError
from makespan.models.problems import General
from makespan.models.results.result import Rule
from makespan.models.results.schedule import Machine, Row, Schedule
from makespan.planning.conflicts.general import GeneralRules
from makespan.planning.conflicts.rules import Document, Key, with_scale
from makespan.planning.spans import end_of_work
from makespan.planning.wording import Wording
from makespan.verify.checker.general.openness import Openness

Step = tuple[int, int]  # a job, and one of its steps


class Place(NamedTuple):
    """Where an old plan has a step. `mode` is None if the step can no longer run there."""

    machine: Machine | None
    mode: int | None
    start: int


def places_of(problem: General, schedule: Iterable[Row]) -> dict[Step, Place]:
    places = {}
    for (job, step), group in groupby(sorted(schedule, key=_in_order), lambda row: row[:2]):
        if 0 <= job < problem.num_jobs and 0 <= step < len(problem.jobs[job].steps):
            rows = list(group)
            places[job, step] = _place(problem, rows)
    return places


def _in_order(row: Row) -> tuple[int, int, int]:
    return row.job, row.step, row.start


def _place(problem: General, rows: Sequence[Row]) -> Place:
    """Modes may have been edited, so the machine counts first, then the length, then the index."""
    first, work = rows[0], sum(row.end - row.start for row in rows)
    modes, labels = problem.jobs[first.job].steps[first.step].modes, problem.machine_labels
    fitting = [
        index
        for index, (machine, *_) in enumerate(modes)
        if first.machine is None
        or (machine is not None and first.machine in (machine, labels[machine]))
    ]

    def misfit(index: int) -> tuple[bool, ...]:
        mode = modes[index]
        is_elsewhere = first.machine is None and mode.machine is not None
        return is_elsewhere, mode.duration != work, index != first.mode

    if (mode := min(fitting, key=misfit, default=None)) is None:
        return Place(first.machine, None, first.start)
    machine = modes[mode].machine
    return Place(None if machine is None else labels[machine], mode, first.start)


class Past(GeneralRules):
    """The problem's rules, with one for each step that has begun and one for `now`."""

    def __init__(self, problem: General, words: Wording, old: dict[Step, Place], now: int) -> None:
        super().__init__(problem, words)
        self.old, self.now = old, now
        self.begun = {step for step, place in old.items() if place.start < now}
        self._openness = Openness(problem)
        for step in sorted(step for step in self.begun if old[step].mode is None)[:1]:
            raise InputError(
                f"{self._beginning(step)}, but can no longer run there; "
                "give it that machine again, or take it out of the old plan"
            )

    def all(self) -> list[Key]:
        return [*(Key("past", *step) for step in sorted(self.begun)), Key("now"), *super().all()]

    def tell(self, key: Key) -> Rule:
        if key.field == "past":
            return Rule("past", self._beginning((key.owner, key.part)), (key.owner,))
        if key.field == "now":
            return Rule("now", f"nothing else starts before {self.words.moment(self.now)}")
        return super().tell(key)

    def document(self, kept: Sequence[Key]) -> Document:
        document = super().document(kept)
        for field, job, step in kept:
            if field == "past":
                self._pin(document["jobs"][job]["steps"], job, step)
        for job, given in enumerate(document["jobs"] if Key("now") in kept else ()):
            for step, fields in enumerate(given["steps"]):
                if (job, step) not in self.begun:
                    fields["earliest"] = max(fields["earliest"] or 0, self.now)
        return document

    def settled(self, also: Iterable[Step] = ()) -> General:
        """The problem to solve, in which these further steps keep their old places too."""
        document = self.document([*self.all(), *(Key("past", *step) for step in also)])
        return with_scale(General.from_dict(document), self.problem.scale)

    def restored(self, schedule: Schedule, also: Iterable[Step] = ()) -> Schedule:
        """From a schedule of `settled`, where a step that stays has only its old mode."""
        modes = {step: self.old[step].mode for step in (*self.begun, *also)}
        return Schedule(Row(*row, modes.get(row[:2], row.mode)) for row in schedule)

    def narrowed(self, schedule: Schedule) -> Schedule:
        """The inverse of `restored`."""
        return Schedule(Row(*row, 0 if row[:2] in self.begun else row.mode) for row in schedule)

    def _pin(self, steps: list[Document], job: int, step: int) -> None:
        _, index, start = self.old[job, step]
        assert index is not None
        fields, given = steps[step], self.problem.jobs[job].steps[step]
        mode = given.modes[index]
        hours = self._openness.needed_by(mode) if given.resumable else ()
        end = end_of_work(hours, start, mode.duration)
        fields.update(fields.pop("modes")[index] if "modes" in fields else {})
        fields["earliest"] = max(start, fields["earliest"] or 0)
        fields["latest"] = end if fields["latest"] is None else min(end, fields["latest"])

    def _jobs_of(self, key: Key) -> tuple[int, ...]:
        return (key.owner,) if key.field == "past" else super()._jobs_of(key)

    def _beginning(self, step: Step) -> str:
        machine, _, start = self.old[step]
        where = "" if machine is None else f" on {self.words.machine(machine)}"
        return f"{self.words.step(*step)} began at {self.words.moment(start)}{where}"
