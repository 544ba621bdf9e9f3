"""Running a study: what is missing from the folder is computed, and everything is tallied."""

import math
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from makespan.models.runs.limits import Limits
from makespan.verify.comparing.audit import Contradiction, judge
from makespan.verify.processes.pool import run_on_workers
from makespan.verify.processes.solver import Solver
from makespan.verify.processes.worker import OVERRAN, Worker
from makespan.verify.study.best_known import Known, helped
from makespan.verify.study.folder import Folder, Record
from makespan.verify.study.runs import (
    ReferenceTask,
    RunTask,
    Trial,
    faults_of,
    result_of,
    serves_as_reference,
)
from makespan.verify.study.sources import Instance, Instances
from makespan.verify.study.tally import Incident, Tally

_MAX_SAVED = 1000  # instances on which something went wrong


@dataclass(frozen=True)
class Design:
    """What is to be run. Methods and referees are listed by the kind of problem."""

    methods: dict[str, list[Solver]]
    referees: dict[str, list[Solver]]
    limits: Limits
    seeds: int
    referee_seconds: float
    confirm: bool
    best_known: dict[str, Known]
    scheduler: str | None

    def described(self) -> Record:
        methods = {solver.name: 0 for solvers in self.methods.values() for solver in solvers}
        seconds = {"time_limit": self.limits.seconds, "oracle_time_limit": self.referee_seconds}
        return {
            "methods": list(methods),
            **{name: None if math.isinf(value) else value for name, value in seconds.items()},
            "iterations": self.limits.iterations,
            "seed": self.limits.seed,
            "seeds": self.seeds,
            "workers": self.limits.workers,
            "confirm": self.confirm,
            "best_known": len(self.best_known),
            "scheduler": self.scheduler,
        }


class Order(NamedTuple):
    number: int  # of the instance
    task: RunTask | ReferenceTask


Done = tuple[int, bool, list[Record] | None]  # the instance, whether it is a reference, the records


@dataclass
class _Open:
    """An instance whose runs are not all in."""

    instance: Instance
    known: Known
    waiting: int = 0
    references: list[Record] = field(default_factory=list)
    runs: list[Record] = field(default_factory=list)


class Runner:
    def __init__(
        self, design: Design, folder: Folder, on_progress: Callable[[int, int], object]
    ) -> None:
        self.tally = Tally()
        self._design, self._folder, self._on_progress = design, folder, on_progress
        self._open: dict[int, _Open] = {}
        self._lock = threading.Lock()  # instances are drawn on the workers' threads
        self._done = self._total = self._saved = 0

    def run(self, instances: Instances, note: Callable[[str], object]) -> bool:
        """Returns whether Ctrl-C cut it short."""
        design = self._design
        self._total = sum(
            count * (1 + design.seeds * len(design.methods[kind]))
            for kind, count in instances.kinds.items()
        )
        orders = self._orders(instances)
        if design.scheduler is None:
            return run_on_workers(design.limits.workers, orders, perform, self._collect)
        from makespan.verify.study.cluster import run_on_cluster

        return run_on_cluster(design.scheduler, orders, perform, self._collect, note)

    def _orders(self, instances: Iterable[Instance]) -> Iterator[Order]:
        for number, instance in enumerate(instances):
            known = self._design.best_known.get(instance.name, Known())
            entry = _Open(instance, known if known.kind in ("", instance.problem.kind) else Known())
            tasks: list[RunTask | ReferenceTask]
            tasks = [*self._missing_reference(entry), *self._missing_runs(entry)]
            entry.waiting = len(tasks)
            with self._lock:
                self._open[number] = entry
                self._advance(number, 1 + self._runs_each(instance) - len(tasks))
            yield from (Order(number, task) for task in tasks)

    def _runs_each(self, instance: Instance) -> int:
        return self._design.seeds * len(self._design.methods[instance.problem.kind])

    def _missing_reference(self, entry: _Open) -> list[ReferenceTask]:
        design, trials = self._design, []
        for solver in design.referees[entry.instance.problem.kind]:
            trial = Trial(entry.instance, solver, Limits(design.referee_seconds))
            record = self._folder.references.get(trial.reference_key)
            if record and serves_as_reference(record, design.referee_seconds):
                entry.references.append(record)
            else:
                trials.append(trial)
        task = ReferenceTask(trials, list(entry.references), entry.known, design.confirm)
        return [task] if trials and task.needs_more(entry.references) else []

    def _missing_runs(self, entry: _Open) -> Iterator[RunTask]:
        design = self._design
        for solver in design.methods[entry.instance.problem.kind]:
            for seed in range(design.limits.seed, design.limits.seed + design.seeds):
                trial = Trial(entry.instance, solver, replace(design.limits, workers=1, seed=seed))
                if record := self._folder.runs.get(trial.key):
                    entry.runs.append(record)
                else:
                    yield RunTask(trial)

    def _collect(self, done: Done) -> None:
        number, is_reference, records = done
        if records is None:
            return
        with self._lock:
            entry = self._open[number]
            for record in records:
                record["invocation"] = self._folder.invocation
                (self._folder.references if is_reference else self._folder.runs).append(record)
                (entry.references if is_reference else entry.runs).append(record)
            entry.waiting -= 1
            self._advance(number, 1)

    def _advance(self, number: int, finished: int) -> None:
        self._done += finished
        self._on_progress(self._done, self._total)
        if self._open[number].waiting == 0:
            self._close(number, self._open.pop(number))

    def _close(self, number: int, entry: _Open) -> None:
        instance, problem = entry.instance, entry.instance.problem
        methods = self._design.methods[problem.kind]
        solvers = {s.name: s for s in (*methods, *self._design.referees[problem.kind])}
        names = list(solvers)
        entry.runs.sort(key=lambda record: (names.index(record["method"]), record["seed"]))
        records = [*entry.runs, *entry.references]
        results = [result_of(record, problem) for record in records]
        faults = [fault for record in records for fault in faults_of(record)]
        judgement = judge(problem, [(solvers[r.method], r) for r in results], faults)
        judgement = helped(problem, judgement, entry.known)

        found = [record for record in records if record["objective"] is not None]
        best = min(found, key=lambda record: record["objective"], default=None)
        self.tally.add(number, instance, judgement, zip(entry.runs, results, strict=False), best)
        failed = [
            record
            for record in records
            if "faults" not in record
            and (record["status"] == "error" or record.get("note") == OVERRAN)
        ]
        if judgement.contradictions or failed:
            self._report(instance, judgement.contradictions, failed)

    def _report(
        self, instance: Instance, faults: list[Contradiction], failed: list[Record]
    ) -> None:
        file = "not saved"
        if self._saved < _MAX_SAVED:
            self._saved += 1
            file = str(instance.save_in(self._folder.path / "failures"))
        for fault in faults:
            incident = Incident(instance.name, fault.method, fault.kind, fault.message, file)
            self.tally.contradictions.append(incident)
        for record in failed:
            message = f"{record['method']}: {record.get('note')}"
            incident = Incident(instance.name, record["method"], record["status"], message, file)
            self.tally.failures.append(incident)


def perform(worker: Worker, order: Order) -> Done:
    return order.number, isinstance(order.task, ReferenceTask), order.task.perform(worker)
