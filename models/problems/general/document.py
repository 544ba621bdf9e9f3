"""The JSON form of a general problem: by names where there are any, and without the defaults."""

from typing import TYPE_CHECKING, Any

import numpy as np

from makespan.models.problems.general.parts import Job, Lag, MachineSpec, Mode, ResourceSpec, Step
from makespan.models.problems.times import in_unit

if TYPE_CHECKING:
    from makespan.models.problems.general.problem import General


def body_of(problem: "General") -> dict[str, Any]:
    writer, name = _Writer(problem), problem.objective_name
    return _given(
        objective=name if name != "objective" else problem.objective or {"makespan": 0},
        permutation=problem.permutation or None,
        families=None if problem.families is None else list(problem.families),
        machines=list(map(writer.machine, problem.machines)) or None,
        resources=list(map(writer.resource, problem.resources)) or None,
        jobs=list(map(writer.job, problem.jobs)),
        lags=list(map(writer.lag, problem.lags)) or None,
    )


def _given(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}


class _Writer:
    def __init__(self, problem: "General") -> None:
        self._problem = problem
        self._resource_names = [resource.name for resource in problem.resources]
        self._by_name = None not in self._resource_names

    def machine(self, machine: MachineSpec) -> dict[str, Any]:
        setups: Any = machine.setups
        if isinstance(setups, np.ndarray):
            setups = [self._problem._in_unit(row) for row in setups]
        else:
            setups = self._time(setups or None)
        return _given(
            name=machine.name,
            **self._availability(machine),
            setups=setups,
            family=self._family(machine.family),
        )

    def resource(self, resource: ResourceSpec) -> dict[str, Any]:
        return _given(
            name=resource.name,
            capacity=resource.capacity,
            **self._availability(resource),
            budget=resource.budget,
        )

    def job(self, job: Job) -> dict[str, Any]:
        shared = len({step.family for step in job.steps}) == 1
        return _given(
            release=self._time(job.release or None),
            deadline=self._time(job.deadline),
            due=self._time(job.due),
            weight=None if job.weight == 1 else job.weight,
            order=None if job.order == "chain" else job.order,
            max_wait=self._time(job.max_wait),
            family=self._family(job.steps[0].family) if shared else None,
            steps=[self._step(step, with_family=not shared) for step in job.steps],
        )

    def lag(self, lag: Lag) -> dict[str, Any]:
        return _given(
            **{"from": list(lag.source), "to": list(lag.target)},
            type=None if lag.type == "end-start" else lag.type,
            min=self._time(lag.min or None),
            max=self._time(lag.max),
        )

    def _step(self, step: Step, *, with_family: bool) -> dict[str, Any]:
        modes = list(map(self._mode, step.modes))
        return _given(
            name=step.name,
            **(modes[0] if len(modes) == 1 else {"modes": modes}),
            family=self._family(step.family) if with_family else None,
            earliest=self._time(step.earliest or None),
            latest=self._time(step.latest),
            resumable=step.resumable or None,
        )

    def _mode(self, mode: Mode) -> dict[str, Any]:
        demands: Any = list(mode.demands) if any(mode.demands) else None
        if demands and self._by_name:
            pairs = zip(self._resource_names, demands, strict=True)
            demands = {name: need for name, need in pairs if need}
        return _given(
            machine=None if mode.machine is None else self._problem.machine_labels[mode.machine],
            duration=self._time(mode.duration),
            demands=demands,
            cost=self._time(mode.cost or None),
        )

    def _availability(self, supply: MachineSpec | ResourceSpec) -> dict[str, Any]:
        calendar = [[self._time(length), amount] for length, amount in supply.calendar or ()]
        return {
            "calendar": calendar or None,
            "repeat": None if supply.repeat else False,
            "closed": [list(map(self._time, stretch)) for stretch in supply.closed] or None,
        }

    def _family(self, family: int | None) -> object:
        names = self._problem.families
        return family if family is None or names is None else names[family]

    def _time(self, ticks: int | None) -> Any:
        return in_unit(ticks, self._problem.scale)
