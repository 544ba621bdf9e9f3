"""Each kind in its general form. The engines derive theirs elsewhere."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from makespan.models.problems import FlowShop, General, JobShop, Problem, Project, SingleMachine
from makespan.models.problems.general.parts import Job, Lag, MachineSpec, Mode, ResourceSpec, Step
from makespan.verify.certificates.text import require

_MACHINE = MachineSpec(None, None, False, (), 0, None)


class Form(NamedTuple):
    jobs: Sequence[Job]
    machines: Sequence[MachineSpec] = ()
    resources: Sequence[ResourceSpec] = ()
    lags: Sequence[Lag] = ()
    permutation: bool = False
    objective: Mapping[str, int] = {"makespan": 1}
    shift: int = 0  # by which this objective is above the problem's own


def form_of(p: Problem) -> Form:
    if isinstance(p, General):
        return Form(p.jobs, p.machines, p.resources, p.lags, p.permutation, p.objective)
    if isinstance(p, JobShop):
        number = {label: place for place, label in enumerate(p.machines)}
        jobs = [_chain((number[machine], time) for machine, time in route) for route in p.jobs]
        return Form(jobs, [_MACHINE] * len(p.machines))
    if isinstance(p, FlowShop):
        jobs = [_chain(enumerate(times)) for times in p.durations.tolist()]
        return Form(jobs, [_MACHINE] * len(p.machines), permutation=True)
    if isinstance(p, SingleMachine):
        shift = 0 if p.due is None else max(p.due.tolist())
        jobs = [_chain([(0, work), (None, tail + shift)], head) for head, work, tail in p.jobs]
        return Form(jobs, [_MACHINE], shift=shift)
    assert isinstance(p, Project)
    require(not (p.splittable & (p.duration > 1)).any(), "there is no rule for splittable jobs")
    works = zip(p.duration.tolist(), p.demands.tolist(), strict=True)
    return Form(
        [_chain([(None, duration)], 0, tuple(demands)) for duration, demands in works],
        resources=[
            ResourceSpec(None, r.capacity, tuple(r.calendar or ()), r.repeat, (), None)
            for r in p.resources
        ],
        lags=[
            Lag((job, 0), (successor, 0), "end-start", 0, None)
            for job, successors in enumerate(p.successors)
            for successor in successors
        ],
    )


def _chain(
    route: Iterable[tuple[int | None, int]], release: int = 0, demands: tuple[int, ...] = ()
) -> Job:
    modes = (Mode(machine, duration, demands, 0) for machine, duration in route)
    steps = tuple(Step(None, (mode,), None, 0, None, False) for mode in modes)
    return Job(None, steps, release, None, None, 1, "chain", None)
