"""Validating the lags of a general problem."""

from functools import cache
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from makespan.models.errors import InputError, brief, unknown
from makespan.models.problems.fields import listed
from makespan.models.problems.general.jobs import Level
from makespan.models.problems.general.parts import LAG_TYPES, NEVER
from makespan.models.problems.general.references import Index
from makespan.models.problems.sizes import MAX_LAGS
from makespan.models.problems.times import in_unit


class LagsDraft:
    """Like `JobsDraft`, for the lags between the steps of those jobs."""

    def __init__(self, given: Any, jobs: dict[str, Any]) -> None:
        lags = Level(list(listed(given, "lags")), "lags[{}]".format)
        if len(lags.records) > MAX_LAGS:
            raise InputError(f"the lags are past the limit of {MAX_LAGS:,}")
        lags.allow(("from", "to"), ("type", "min", "max"))
        job_index, first = Index("job", jobs["job_names"]), jobs["first_step"].tolist()

        @cache
        def steps_of(job: int) -> Index:
            return Index("step", jobs["step_names"][first[job] : first[job + 1]])

        def flat(place: object) -> int:
            if not isinstance(place, list | tuple) or len(place) != 2:
                raise InputError(f"expected [job, step], found {brief(place)}")
            job = job_index.find(place[0])
            return int(first[job] + steps_of(job).find(place[1]))

        for key in ("from", "to"):
            for index in np.flatnonzero(lags.lacks(key))[:1].tolist():
                raise InputError(f"lags[{index}].{key}: expected [job, step], found null")
        types = lags.each("type", _lag_type, LAG_TYPES[0])
        self.fields = {
            "lag_source": np.array(lags.each("from", flat, None), np.int64),
            "lag_target": np.array(lags.each("to", flat, None), np.int64),
            "lag_source_end": np.array([kind.startswith("end") for kind in types], np.bool_),
            "lag_target_end": np.array([kind.endswith("end") for kind in types], np.bool_),
        }
        self.times = {f"lag_{key}": lags.times(key, signed=True) for key in ("min", "max")}
        self.unlimited = {"lag_max": lags.lacks("max")}


def refuse_nonsense(fields: dict[str, Any]) -> None:
    """Lags that are mistakes. Those that merely contradict each other are left to the methods."""
    least, most = fields["lag_min"], fields["lag_max"]
    for index in np.flatnonzero(least > most)[:1].tolist():
        low, high = (in_unit(int(limit[index]), fields["scale"]) for limit in (least, most))
        raise InputError(f"lags[{index}]: its min of {low} is above its max of {high}")
    plain = fields["lag_source_end"] & ~fields["lag_target_end"] & (least == 0) & (most == NEVER)
    sources, targets = fields["lag_source"][plain], fields["lag_target"][plain]
    if (sources < targets).all():
        return
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for source, target in zip(sources.tolist(), targets.tolist(), strict=True):
        sorter.add(target, source)
    try:
        sorter.prepare()
    except CycleError as error:
        path = " -> ".join(_short_name(fields, step) for step in error.args[1])
        raise InputError(f"lags: they form a cycle: {path}; remove one of these") from None


def _lag_type(given: object) -> object:
    if not isinstance(given, str) or given not in LAG_TYPES:
        raise unknown("type", given, LAG_TYPES)
    return given


def _short_name(fields: dict[str, Any], step: int) -> str:
    job = int(fields["step_job"][step])
    first, after = fields["first_step"][job : job + 2].tolist()
    name = fields["job_names"][job] or f"job {job}"
    return (
        name if after - first == 1 else f"{name} step {fields['step_names'][step] or step - first}"
    )
