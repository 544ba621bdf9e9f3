"""Writing certificates: a method lends its schedule, and the learning engine proves what it can."""

import gzip
import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import IO

from makespan.models.errors import Declined, Infeasible, InputError, SolverError
from makespan.models.formats.files import PathLike, as_path, replacing, require_writable
from makespan.models.problems import PeriodicJit, Problem, Project
from makespan.models.results.result import Result
from makespan.models.runs import clock
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run
from makespan.models.runs.supervisor import Progress, supervise
from makespan.verify.certificates import HEADER, certify
from makespan.verify.comparing.audit import audit, refute
from makespan.verify.comparing.crosschecking import Crosscheck

NOT_WRITTEN = "no certificate was written"

_SMALL, _LARGE = 500, 3000  # steps: a proof may need most of the time; only easy ones are written
_FOR_WRITING = 0.1  # the share of the proof's time that is kept back


def certificate_path(problem: Problem, path: PathLike, sparing: Path | None = None) -> Path:
    """What cannot work is refused now, before the search."""
    if reason := _refusal(problem):
        raise InputError(f"no certificate can be written: {reason}")
    path = as_path(path)
    require_writable(path, [path.suffix.lower()], sparing)
    return path


def share_for_search(problem: Problem, limits: Limits) -> Limits:
    """The limits of the method that lends its schedule."""
    steps = _LARGE if isinstance(problem, PeriodicJit) else problem.num_steps
    share = 0.25 if steps <= _SMALL else 0.7 if steps <= _LARGE else 0.85
    return replace(limits, seconds=limits.seconds * share)


def with_certificate(
    problem: Problem,
    lent: Result,
    limits: Limits,
    path: Path,
    on_progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Prove what the rest of the time allows. The result claims what the file shows, no more."""
    began = clock.now()
    result = replace(lent, status="unknown" if lent.schedule is None else "feasible", bound=None)
    if lent.interrupted:
        return replace(result, note=f"{NOT_WRITTEN}: the search was interrupted")
    left = max(0.0, limits.seconds - lent.seconds) * (1 - _FOR_WRITING)
    try:
        with tempfile.TemporaryFile("w+", encoding="ascii", newline="\n") as body:
            proof = _Proof(problem, body)
            result = proof.find(result, replace(limits, seconds=left), on_progress)
            proof.await_end(result.interrupted)
            claiming = proof.claim(result)
            _write(problem, claiming, body, path)
            result = claiming
    except KeyboardInterrupt:
        result = replace(result, note=f"{NOT_WRITTEN}: the proof was interrupted", interrupted=True)
    except OSError as error:
        result = replace(result, note=f"{NOT_WRITTEN}: {str(error.strerror).lower()}")
    except (Declined, InputError) as error:
        result = replace(result, note=f"{NOT_WRITTEN}: {error}")
    if fault := refute(problem, lent, result) or refute(problem, result, result):
        raise SolverError(fault.message)
    return replace(result, seconds=lent.seconds + clock.now() - began)


def certified(report: Crosscheck, limits: Limits) -> Crosscheck:
    """The report, saying whether the checker accepts a proof of its verdict."""
    problem = report.problem
    if report.contradictions or report.interrupted or _refusal(problem):
        return replace(report, certified=False)
    scheduled = (r for r in report.results if r.schedule is not None and r.objective == report.best)
    lent = replace(next(scheduled, Result(problem=problem)), seconds=0.0)
    with tempfile.TemporaryDirectory() as folder:
        result = with_certificate(problem, lent, limits, path := Path(folder, "proof"))
        finding = certify(problem, path) if path.exists() else None
    if not finding:
        shown = False
    elif report.verdict == "infeasible":
        shown = finding.status == "infeasible"
    else:
        shown = report.optimum is not None and finding.bound == report.optimum
    return replace(report, certified=shown, interrupted=result.interrupted)


def _refusal(problem: Problem) -> str | None:
    if isinstance(problem, Project) and (problem.splittable & (problem.duration > 1)).any():
        return "there is no rule for splittable jobs yet"
    return None


class _Proof:
    """The lines after the schedule. They go to a file of their own, as the schedule may improve."""

    def __init__(self, problem: Problem, body: IO[str]) -> None:
        self._problem, self._body = problem, body
        self._ended = threading.Event()
        self._failure: Exception | None = None
        self._bound: int | None = None

    def find(
        self, lent: Result, limits: Limits, on_progress: Callable[[Progress], object] | None
    ) -> Result:
        """The result with the best schedule, which the engine may have found on its way."""

        def tell(progress: Progress) -> None:
            if on_progress:
                on_progress(progress._replace(seconds=lent.seconds + progress.seconds))

        objective, schedule = lent.objective, lent.schedule
        start = None if objective is None or schedule is None else (objective, schedule)
        found = supervise(
            self._problem, self._work, limits, method=lent.method, initial=start, on_progress=tell
        )
        if found.schedule is schedule:
            note = lent.note if schedule is None else found.note or lent.note
            return replace(lent, note=note, interrupted=found.interrupted)
        found, faults = audit(self._problem, found)
        if faults:
            raise SolverError(faults[0].message)
        stats = {**lent.stats, "schedule_by": "lcg"}
        return replace(found, status="feasible", bound=None, stats=stats)

    def await_end(self, interrupted: bool) -> None:
        if interrupted and not self._ended.is_set():
            raise KeyboardInterrupt
        while not self._ended.is_set():
            time.sleep(0.01)
        if self._failure:
            raise self._failure

    def claim(self, result: Result) -> Result:
        if self._bound is None:
            return replace(result, status="infeasible", note=result.note or "see the certificate")
        if result.schedule is None:
            result = replace(result, note="no schedule and no proof was found before the limit")
        return replace(
            result,
            status="optimal" if result.objective == self._bound else result.status,
            bound=self._bound,
            stats={**result.stats, "bound_by": "certificate"},
        )

    def _work(self, run: Run) -> None:
        try:
            from makespan.heuristics.proving import claimed_bound, prove

            with suppress(Infeasible):
                prove(self._problem, run, self._body)
            self._body.seek(0)
            self._bound = claimed_bound(self._problem, self._body.readline())
        except Exception as failure:
            self._failure = failure
        finally:
            self._ended.set()


def _write(problem: Problem, result: Result, body: IO[str], path: Path) -> None:
    periodic = isinstance(problem, PeriodicJit)
    with replacing(path) as temporary, temporary.open("wb") as file:
        zipped = path.suffix.lower() == ".gz"
        with gzip.GzipFile("", "wb", 3, file, mtime=0) if zipped else file as out:
            lines = [HEADER]
            for row in result.schedule or ():
                mode = row.machine if periodic else row.mode or 0
                lines.append(f"row {row.job} {row.step} {mode} {row.start} {row.end}")
            out.write("\n".join([*lines, ""]).encode())
            body.seek(0)
            shutil.copyfileobj(body.buffer, out)  # type: ignore[attr-defined]
