"""One run of a study: its key, how it is made, and its record."""

import hashlib
from dataclasses import dataclass, replace
from typing import NamedTuple

from makespan.models.problems import Problem
from makespan.models.problems.times import exact
from makespan.models.results.result import Result
from makespan.models.runs.limits import Limits
from makespan.verify.comparing.audit import Contradiction, audit
from makespan.verify.processes.solver import Solver
from makespan.verify.processes.worker import Worker
from makespan.verify.study.best_known import Known
from makespan.verify.study.folder import Record
from makespan.verify.study.sources import Instance


class Trial(NamedTuple):
    instance: Instance
    solver: Solver
    limits: Limits

    @property
    def key(self) -> str:
        """Whatever decides the result. Stored studies depend on this recipe."""
        instance, solver, limits = self
        facts = (instance.name, instance.digest, solver.name, solver.identity, limits.seed)
        return _hashed(*facts, limits.seconds, limits.iterations, limits.target)

    @property
    def reference_key(self) -> str:
        """A reference serves every name of an instance, and every limit up to its own."""
        return _hashed(self.instance.digest, self.solver.name)

    def perform(self, worker: Worker, key: str) -> Record | None:
        """None if it was interrupted, and so must be made again."""
        instance, solver, limits = self
        result = worker.attempt(solver, instance.problem, limits)
        if result.interrupted:
            return None
        result, faults = audit(instance.problem, replace(result, plan=None))
        record = {"instance": instance.name, "method": solver.name, "seed": limits.seed}
        record |= {"group": instance.group, "key": key, "digest": instance.digest}
        record["time_limit"] = None if limits.seconds == float("inf") else limits.seconds
        if faults:
            record["faults"] = [fault.to_dict(instance.problem) for fault in faults]
        return record | result.to_dict()


@dataclass(frozen=True)
class RunTask:
    trial: Trial

    def perform(self, worker: Worker) -> list[Record] | None:
        record = self.trial.perform(worker, self.trial.key)
        return None if record is None else [record]


@dataclass(frozen=True)
class ReferenceTask:
    """The referees in turn, until the optimum is proved or, to confirm it, all of them."""

    trials: list[Trial]
    stored: list[Record]
    known: Known
    confirm: bool

    def needs_more(self, records: list[Record]) -> bool:
        if self.confirm or not records:
            return True
        bounds = [self.known.lower, *(record["bound"] for record in records)]
        values = [self.known.upper, *(record["objective"] for record in records)]
        closed = any(bound is not None and bound in values for bound in bounds)
        return not (closed or any(record["status"] == "infeasible" for record in records))

    def perform(self, worker: Worker) -> list[Record] | None:
        made: list[Record] = []
        for trial in self.trials:
            if self.needs_more([*self.stored, *made]):
                if (record := trial.perform(worker, trial.reference_key)) is None:
                    return None
                made.append(record)
        return made


def serves_as_reference(record: Record, seconds: float) -> bool:
    """Whether a stored run makes a new one with this time limit needless."""
    if record["status"] in ("optimal", "infeasible"):
        return True
    return record["status"] != "error" and (record["time_limit"] or float("inf")) >= seconds


def result_of(record: Record, problem: Problem) -> Result:
    """A record's figures, without its schedule."""

    def ticks(key: str) -> int | None:
        value = record[key]
        return None if value is None else -(-exact(value) * problem.objective_scale // 1)

    return Result(
        status=record["status"],
        objective=ticks("objective"),
        bound=ticks("bound"),
        method=record["method"],
        seconds=record["seconds"],
        note=record.get("note"),
    )


def faults_of(record: Record) -> list[Contradiction]:
    return [
        Contradiction(fault["method"], fault["kind"], fault["message"])
        for fault in record.get("faults", ())
    ]


def _hashed(*facts: object) -> str:
    return hashlib.sha256("\0".join(map(str, facts)).encode(errors="replace")).hexdigest()[:20]
