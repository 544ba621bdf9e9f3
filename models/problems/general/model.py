"""`Model`, which builds a general problem piece by piece."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any, Self

from makespan.models.errors import InputError, brief, located
from makespan.models.garbage import collector_paused
from makespan.models.problems.base import Problem
from makespan.models.problems.general.forms import NO_LATENESS, general_form
from makespan.models.problems.general.handles import (
    Family,
    Job,
    LagType,
    Machine,
    Named,
    Order,
    Periods,
    Resource,
    Setups,
    Step,
    Stretches,
)
from makespan.models.problems.general.objective import Objective, weights_of
from makespan.models.problems.general.peer import from_pyjobshop, is_pyjobshop
from makespan.models.problems.general.problem import General
from makespan.models.problems.general.references import Index
from makespan.models.problems.general.supplies import limit_setups
from makespan.models.problems.times import Number, whole

End = Step | Job | tuple[int | str, int | str]


class Model:
    """A general problem in the making, in the user's unit. It is taken wherever a problem is.

    `machines`, `resources`, `jobs` and a job's `steps` are lists that take names as well as
    indices, and their items can be changed: `model.jobs["A"].release = 5`.
    """

    __slots__ = (
        "families", "jobs", "lags", "machines", "name", "objective", "permutation", "resources",
    )  # fmt: skip

    def __init__(
        self,
        name: str | None = None,
        *,
        families: Iterable[str] | None = None,
        permutation: bool = False,
    ) -> None:
        """`families` need be listed only to give the order in a matrix of setups."""
        self.name = name
        self.families = None if families is None else list(families)
        self.permutation = permutation
        self.objective: Objective | None = "makespan"
        self.machines: Named[Machine] = Named("machine")
        self.resources: Named[Resource] = Named("resource")
        self.jobs: Named[Job] = Named("job")
        self.lags: list[dict[str, Any]] = []

    @classmethod
    @collector_paused()
    def of(cls, source: object) -> Self:
        """Start from a problem, or from a PyJobShop `Model` or `ProblemData`."""
        source = source.problem() if isinstance(source, Model) else source
        source = from_pyjobshop(source) if is_pyjobshop(source) else source
        if not isinstance(source, Problem):
            raise InputError(f"expected a problem or a PyJobShop model, found {brief(source)}")
        lateness = source.objective_name == "lateness"
        document = general_form(source, "makespan" if lateness else None).to_dict()
        model = cls(source.name, families=document.get("families"))
        model.permutation = document.get("permutation", False)
        model.objective = None if lateness else document["objective"]
        model.machines.extend(Machine(**given) for given in document.get("machines", ()))
        model.resources.extend(Resource(**given) for given in document.get("resources", ()))
        model.lags.extend(document.get("lags", ()))
        for given in document["jobs"]:
            steps = given.pop("steps")
            job = model.job(**given)
            for step in steps:
                job.step(step.pop("machine", None), **step)
        return model

    def machine(
        self,
        name: str | None = None,
        *,
        calendar: Periods | None = None,
        repeat: bool = True,
        closed: Stretches = (),
        setups: Setups = 0,
        family: Family | None = None,
    ) -> Machine:
        """`setups` is {(from family, to family): time}, a matrix, or one time for any change."""
        return self.machines.add(Machine(name, calendar, repeat, closed, setups, family))

    def resource(
        self,
        name: str | None = None,
        capacity: int | None = None,
        *,
        calendar: Periods | None = None,
        repeat: bool = True,
        closed: Stretches = (),
        budget: int | None = None,
    ) -> Resource:
        """A renewable with a `capacity` or a `calendar`, or a `budget` that is used up."""
        return self.resources.add(Resource(name, capacity, calendar, repeat, closed, budget))

    def job(
        self,
        name: str | None = None,
        *,
        release: Number = 0,
        deadline: Number | None = None,
        due: Number | None = None,
        weight: int = 1,
        order: Order = "chain",
        max_wait: Number | None = None,
        family: Family | None = None,
    ) -> Job:
        """A job without steps; its `step` adds them."""
        job = Job(len(self.jobs), name, release, deadline, due, weight, order, max_wait, family)
        return self.jobs.add(job)

    def lag(
        self,
        source: End,
        target: End,
        type: LagType = "end-start",
        *,
        min: Number = 0,
        max: Number | None = None,
    ) -> None:
        """min ≤ the target's time − the source's time ≤ max. A job stands for its chain's end."""
        self.lags.append({"from": source, "to": target, "type": type, "min": min, "max": max})

    def minimize(self, objective: Objective | None = None, /, **weights: int) -> None:
        """`minimize("tardiness")`, or a weighted sum as in `minimize(tardy_jobs=10, cost=1)`."""
        if objective is not None and weights:
            raise InputError("objective: give either a term or terms with weights, not both")
        self.objective = dict(weights_of(objective or weights, True)) or {"makespan": 0}

    @collector_paused()
    def problem(self) -> General:
        """The problem as it stands now, validated and immutable."""
        if self.objective is None:
            raise InputError(f"{NO_LATENESS}, with model.minimize")
        families = self._family_names()
        indices: dict[object, int] = {m: k for k, m in enumerate(self.machines)}
        indices |= {resource: k for k, resource in enumerate(self.resources)}
        machines = [_record(machine) for machine in self.machines]
        for k, machine in enumerate(machines):
            with located(f"machines[{k}].setups"):
                machine["setups"] = self._matrix(machine["setups"], families)
        return General(
            [
                {**_record(job), "steps": [_step(step, indices) for step in job.steps]}
                for job in self.jobs
            ],
            machines,
            map(_record, self.resources),
            [self._lag(lag) for lag in self.lags],
            families=families,
            permutation=self.permutation,
            objective=self.objective,
            name=self.name,
        )

    def _families_in_use(self) -> list[Any]:
        owners: list[Any] = [*self.machines, *self.jobs]
        owners += [step for job in self.jobs for step in job.steps]
        tables = (m.setups for m in self.machines if isinstance(m.setups, Mapping))
        changes = [pair for table in tables for pair in table if isinstance(pair, tuple)]
        used = [*(family for pair in changes for family in pair), *(o.family for o in owners)]
        return [family for family in used if family is not None]

    def _family_names(self) -> list[str] | None:
        """None where the families are numbers."""
        if self.families is not None:
            return self.families
        used = self._families_in_use()
        names = list(dict.fromkeys(family for family in used if isinstance(family, str)))
        if names and not all(isinstance(family, str) for family in used):
            raise InputError("families: some are names and some are numbers; use one of the two")
        return names or None

    def _matrix(self, setups: Setups, names: list[str] | None) -> object:
        if not isinstance(setups, Mapping):
            if names and self.families is None and isinstance(setups, Iterable):
                raise InputError("a matrix needs its families' order: Model(families=[...])")
            return setups
        used = () if names else (whole(family, "family") for family in self._families_in_use())
        count = len(names) if names else 1 + max(used, default=0)
        limit_setups(count**2)
        families = Index("family", names or [None] * count)
        matrix: list[list[Number]] = [[0] * count for _ in range(count)]
        for pair, time in setups.items():
            if not isinstance(pair, tuple) or len(pair) != 2:
                raise InputError(f"expected (from family, to family), found {brief(pair)}")
            matrix[families.find(pair[0])][families.find(pair[1])] = time
        return matrix

    def _lag(self, lag: dict[str, Any]) -> dict[str, Any]:
        source_point, _, target_point = str(lag.get("type", "end-start")).partition("-")
        ends = self._place(lag["from"], source_point), self._place(lag["to"], target_point)
        return {**lag, "from": ends[0], "to": ends[1]}

    def _place(self, end: object, point: str) -> object:
        if isinstance(end, Job):
            if not end.steps or (end.order != "chain" and len(end.steps) > 1):
                raise InputError("lags: a job stands for a step only if it is a chain of steps")
            end = end.steps[0 if point == "start" else -1]
        if not isinstance(end, Step):
            return end
        job, step = end.place
        if job >= len(self.jobs) or self.jobs[job].steps[step : step + 1] != [end]:
            raise InputError(f"lags: step {step} of job {job} belongs to another model")
        return end.place

    def __repr__(self) -> str:
        return f"<Model: {len(self.jobs):,} jobs, {len(self.machines):,} machines>"


def _record(handle: Machine | Resource | Job | Step) -> dict[str, Any]:
    names = (field.name for field in fields(handle) if field.name not in ("index", "place"))
    return {name: getattr(handle, name) for name in names}


def _step(step: Step, indices: dict[object, int]) -> dict[str, Any]:
    def reference(given: object, kind: type) -> object:
        if not isinstance(given, Machine | Resource):
            return given
        if not isinstance(given, kind) or given not in indices:
            place = "jobs[{}].steps[{}]".format(*step.place)
            raise InputError(f"{place}: {given.name} is no {kind.__name__.lower()} of this model")
        return indices[given]

    def mode(given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        demands = given.get("demands")
        if isinstance(demands, Mapping):
            demands = {reference(key, Resource): need for key, need in demands.items()}
        return {**given, "machine": reference(given.get("machine"), Machine), "demands": demands}

    return {**_record(step), "modes": list(map(mode, step.modes))}
