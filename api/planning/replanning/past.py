"""A problem whose past is settled: what has begun stays, and the rest starts from now on."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from makespan.models.errors import InputError
from makespan.models.garbage import collector_paused
from makespan.models.problems import General
from makespan.models.results.result import Rule
from makespan.models.results.schedule import Row, Schedule
from makespan.planning.conflicts.general import GeneralRules
from makespan.planning.conflicts.rules import Document, Key, with_scale
from makespan.planning.replanning.places import Place, Step, places_of
from makespan.planning.spans import pieces_of_work
from makespan.planning.wording import Wording
from makespan.verify.checker import Violation, check
from makespan.verify.checker.general.openness import Openness


class Past(GeneralRules):
    """The problem's rules, with one for each step that has begun and one for `now`.

    The `exempt` steps are no work, and may start before `now`.
    """

    def __init__(
        self, problem: General, words: Wording, old: dict[Step, Place], now: int, exempt: set[Step]
    ) -> None:
        super().__init__(problem, words)
        self.old, self._now, self._openness = old, now, Openness(problem)
        self._begun = {step for step, place in old.items() if place.start < now}
        self._early = self._begun | exempt
        for step in sorted(self._begun):
            self._require_possible(step)

    def all(self) -> list[Key]:
        return [*(Key("past", *step) for step in sorted(self._begun)), Key("now"), *super().all()]

    def suspects(self) -> Iterator[list[Key]]:
        """First the rules of the jobs whose past breaks one, with their machines' hours."""
        for fault in self._faults(sorted(self._begun))[:1]:
            machines = {
                self.problem.jobs[job].steps[step].modes[self.old[job, step].mode or 0].machine
                for job, step in self._begun
                if job in fault.jobs
            }
            keys = self._about(fault.jobs)
            yield [key for key in keys if key.field != "machines" or key.owner in machines]
        yield from super().suspects()

    def tell(self, key: Key) -> Rule:
        if key.field == "past":
            return Rule("past", self._beginning((key.owner, key.part)), (key.owner,))
        if key.field == "now":
            return Rule("now", f"nothing more starts before {self.words.moment(self._now)}")
        return super().tell(key)

    def document(self, kept: Sequence[Key]) -> Document:
        document = super().document(kept)
        for field, job, step in kept:
            if field == "past":
                self._pin(document["jobs"][job]["steps"][step], (job, step))
        for job, given in enumerate(document["jobs"] if Key("now") in kept else ()):
            for step, fields in enumerate(given["steps"]):
                if (job, step) not in self._early:
                    fields["earliest"] = max(fields.get("earliest") or 0, self._now)
        return document

    @collector_paused()
    def settled(self, also: Iterable[Step] = ()) -> General:
        """The problem to solve, in which these further steps keep their old places too."""
        document = self.document([*self.all(), *(Key("past", *step) for step in also)])
        return with_scale(General.from_dict(document), self.problem.scale)

    def restored(self, schedule: Schedule, also: Iterable[Step] = ()) -> Schedule:
        """From a schedule of `settled`, where a step that stays has only its old mode."""
        modes = {step: self.old[step].mode for step in (*self._begun, *also)}
        return _with_modes(schedule, modes)

    def narrowed(self, schedule: Schedule) -> Schedule:
        """The inverse of `restored`."""
        return _with_modes(schedule, dict.fromkeys(self._begun, 0))

    def moves(self, schedule: Schedule) -> int:
        """How many steps of the old plan have another machine or start."""
        return len(self.old) - len(self.unmoved(schedule))

    def unmoved(self, schedule: Schedule) -> set[Step]:
        new = places_of(self.problem, schedule)
        return {
            step
            for step, (machine, _, start) in self.old.items()
            if (new[step].machine, new[step].start) == (machine, start)
        }

    @collector_paused()
    def undisturbed(self) -> list[Step]:
        """The steps still to come, of the jobs whose old places break no rule."""
        placed = [
            step
            for step, (_, mode, start) in self.old.items()
            if mode is not None and isinstance(start, int)
        ]
        disturbed = {job for violation in self._faults(placed) for job in violation.jobs}
        return [step for step in placed if step[0] not in disturbed and step not in self._begun]

    def _faults(self, steps: Iterable[Step]) -> list[Violation]:
        """What these steps break in their old places."""
        rows = _with_modes([row for step in steps for row in self._rows(step)], {})
        return [v for v in check(self.problem, rows).violations if v.rule != "missing"]

    def _rows(self, step: Step) -> list[Row]:
        """In its old place, with the duration and the hours that it has now."""
        machine, index, start = self.old[step]
        given = self.problem.jobs[step[0]].steps[step[1]]
        mode = given.modes[index or 0]
        hours = self._openness.needed_by(mode) if given.resumable else ()
        pieces = pieces_of_work(hours, start, mode.duration)
        return [Row(*step, machine, *piece, index) for piece in pieces]

    def _pin(self, fields: Document, step: Step) -> None:
        (_, index, start), end = self.old[step], self._rows(step)[-1].end
        fields.update(fields.pop("modes")[index] if "modes" in fields else {})
        fields["earliest"] = max(start, fields.get("earliest") or 0)
        fields["latest"] = end if fields.get("latest") is None else min(end, fields["latest"])

    def _require_possible(self, step: Step) -> None:
        (_, mode, start), name = self.old[step], self.words.step(*step)
        if start < 0:
            raise InputError(f"{name} began before time 0; keep the old plan's --start")
        if not isinstance(start, int):
            raise InputError(f"{name} began at a time with more decimals than the problem has")
        if mode is None:
            raise InputError(
                f"{self._beginning(step)}, but can no longer run there; "
                "give it that machine again, or take it out of the old plan"
            )

    def _jobs_of(self, key: Key) -> tuple[int, ...]:
        return (key.owner,) if key.field == "past" else super()._jobs_of(key)

    def _beginning(self, step: Step) -> str:
        machine, _, start = self.old[step]
        where = "" if machine is None else f" on {self.words.machine(machine)}"
        return f"{self.words.step(*step)} began at {self.words.moment(start)}{where}"


def _with_modes(rows: Sequence[Row], modes: Mapping[Step, int | None]) -> Schedule:
    if not rows:
        return Schedule()
    job, step, machine, start, end = zip(*rows, strict=True)
    mode = [modes.get(row[:2], row.mode) for row in rows]
    return Schedule.from_columns(job, step, machine, start, end, mode)
