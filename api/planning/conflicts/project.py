"""A project's hard rules: its precedences, and what its resources have to give."""

from collections.abc import Sequence

from makespan.models.problems import Project
from makespan.models.results.result import Rule
from makespan.planning.conflicts.rules import Document, Key, Rules, peak_of
from makespan.planning.conflicts.telling import hours_text, shortage_text


class ProjectRules(Rules[Project]):
    def all(self) -> list[Key]:
        problem = self.problem
        arcs = [
            Key("precedence", a, b) for a, later in enumerate(problem.successors) for b in later
        ]
        resources = list(enumerate(problem.resources))
        return [
            *dict.fromkeys(arcs),
            *(Key("calendar", k) for k, resource in resources if resource.calendar),
            *(Key("capacity", k) for k, _ in resources if self._too_demanding(k)),
        ]

    def tell(self, key: Key) -> Rule:
        (field, owner, part), words = key, self.words
        if field == "precedence":
            return Rule(field, f"{words.job(owner)} ends before {words.job(part)} starts", key[1:])
        resource, name = self.problem.resources[owner], words.resource(owner)
        if field == "calendar":
            return Rule(field, hours_text(words, name, resource))
        jobs = self._too_demanding(owner)
        return Rule(field, shortage_text(words, owner, peak_of(resource), jobs), jobs)

    def document(self, kept: Sequence[Key]) -> Document:
        keys, peaks = set(kept), list(map(peak_of, self.problem.resources))
        resources = [
            resource if Key("calendar", k) in keys else {"capacity": peaks[k]}
            for k, resource in enumerate(self._whole["resources"])
        ]
        jobs = [
            job
            | {
                "successors": [b for b in job["successors"] if Key("precedence", a, b) in keys],
                "demands": [
                    need if Key("capacity", k) in keys else min(need, peaks[k])
                    for k, need in enumerate(job["demands"])
                ],
            }
            for a, job in enumerate(self._whole["jobs"])
        ]
        return {"resources": resources, "jobs": jobs}

    def _too_demanding(self, resource: int) -> tuple[int, ...]:
        problem = self.problem
        above = problem.demands[:, resource] > peak_of(problem.resources[resource])
        return tuple((above & (problem.duration > 0)).nonzero()[0].tolist())
