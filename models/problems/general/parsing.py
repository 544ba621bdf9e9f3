"""From the JSON form of a general problem to its fields, with all times on one scale."""

from typing import Any

import numpy as np

from makespan.models.errors import InputError, brief
from makespan.models.problems.fields import listed, text, truth
from makespan.models.problems.general.jobs import JobsDraft
from makespan.models.problems.general.lags import LagsDraft, refuse_nonsense
from makespan.models.problems.general.parts import NEVER
from makespan.models.problems.general.references import Index
from makespan.models.problems.general.supplies import (
    MachineDraft,
    ResourceDraft,
    Supply,
    limit_setups,
)
from makespan.models.problems.sizes import MAX_STEPS
from makespan.models.problems.times import to_ticks

_UNNAMED: Any = np.broadcast_to(np.array(None), MAX_STEPS)  # a long list in no memory


def parse(
    jobs: Any, machines: Any, resources: Any, lags: Any, families: Any, permutation: object
) -> dict[str, Any]:
    known = _Families(families)
    machines = [
        MachineDraft(machine, f"machines[{k}]", known.find)
        for k, machine in enumerate(listed(machines, "machines"))
    ]
    limit_setups(sum((machine.width or 0) ** 2 for machine in machines))
    resources = [
        ResourceDraft(resource, f"resources[{k}]")
        for k, resource in enumerate(listed(resources, "resources"))
    ]
    jobs = JobsDraft(jobs, _index("machine", machines), _index("resource", resources), known.find)
    lags = LagsDraft(lags, jobs.fields)
    for machine in machines:
        machine.fit(known.count, named=known.names is not None)

    drafts = (jobs, lags, *machines, *resources)
    columns = {key: column for draft in drafts for key, column in draft.times.items()}
    scale, scaled = to_ticks(*columns.values())
    ticks = dict(zip(columns, scaled, strict=True))
    for key, unlimited in (jobs.unlimited | lags.unlimited).items():
        ticks[key] = np.where(unlimited, NEVER, ticks[key])
    fields: dict[str, Any] = {
        **jobs.fields,
        **lags.fields,
        **{key: ticks[key] for key in (*jobs.times, *lags.times)},
        "scale": scale,
        "machines": tuple(machine.finish(ticks) for machine in machines),
        "resources": tuple(resource.finish(ticks) for resource in resources),
        "families": known.names,
        "num_families": known.count,
        "permutation": truth(permutation, "permutation"),
    }
    refuse_nonsense(fields)
    return fields


def _index(noun: str, supplies: list[Supply]) -> Index:
    index = Index(noun, [supply.name for supply in supplies])
    index.refuse_repeats(f"{noun}s")
    return index


class _Families:
    """The listed ones. Without a list they are indices, and as many as are used."""

    def __init__(self, given: Any) -> None:
        self.names, self.count = None, 0
        self._index = Index("family", _UNNAMED)
        if given is not None:
            names = enumerate(listed(given, "families"))
            self.names = tuple(text(name, f"families[{k}]") for k, name in names)
            if None in self.names:
                raise InputError(f"families[{self.names.index(None)}]: expected a name, found null")
            self.count, self._index = len(self.names), Index("family", self.names)
            self._index.refuse_repeats("families")

    def find(self, given: object) -> int:
        if self.names is None and isinstance(given, str):
            raise InputError(f"unknown family {brief(given)}; list the names under families")
        family = self._index.find(given)
        self.count = max(self.count, family + 1)
        return family
