"""`study` and `falsify`."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from os import PathLike
from typing import Any

from makespan.charts import gantt
from makespan.methods import METHODS, ORACLES
from makespan.models.errors import InputError, brief, located
from makespan.models.formats.files import as_path
from makespan.models.formats.hints import Hints
from makespan.models.problems import class_of
from makespan.models.problems.times import whole
from makespan.models.runs.cores import usable_cores
from makespan.models.runs.limits import DEFAULT_SECONDS, Limits
from makespan.resolving import MethodSpec, as_list, resolve, resolve_all
from makespan.verify.falsifying.claims import Claim
from makespan.verify.falsifying.falsification import Falsification
from makespan.verify.study.best_known import read_best_known
from makespan.verify.study.folder import opened
from makespan.verify.study.outcome import Study
from makespan.verify.study.running import Design, Runner
from makespan.verify.study.sources import Instances, Source

DEFAULT_MAX_JOBS, _MOST_JOBS = 50, 1000  # of the falsifier's instances


def study(
    problems: Source | Iterable[Source],
    methods: MethodSpec | Iterable[MethodSpec],
    out: str | PathLike[str],
    *,
    seeds: int = 1,
    time_limit: float | None = DEFAULT_SECONDS,
    oracle_time_limit: float | None = DEFAULT_SECONDS,
    confirm: bool = False,
    best_known: str | PathLike[str] | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    on_progress: Callable[[int, int], object] | None = None,
    on_note: Callable[[str], object] | None = None,
    **reading: Any,
) -> Study:
    """Measure methods against the optimum on problems, files, folders or generator specs.

    Every run gets one core. The folder `out` keeps the runs, so the same call resumes, and gets
    `summary.csv`, `ratios.csv`, `report.html` and the worst instances. `on_progress` hears
    (done, total). Further arguments are those of `read`.
    """
    note, folder_path = on_note or (lambda _: None), as_path(out)
    limits = Limits.checked(time_limit, workers, seed, iterations)
    with located("oracle"):
        oracle_seconds = Limits.checked(oracle_time_limit).seconds
    if not (specs := as_list(methods)):
        raise InputError("a study needs at least one method")
    instance = reading.pop("instance", None)
    hints = Hints(reading.pop("problem", None), **reading, note=note)
    several = isinstance(problems, Iterable) and not isinstance(problems, str)
    sources: Any = problems if several else [problems]
    skip = [folder_path, *([] if best_known is None else [as_path(best_known)])]
    instances = Instances(sources, hints, instance, skip)
    design = Design(
        methods={kind: resolve_all(specs, kind) for kind in instances.kinds},
        referees={kind: resolve_all(_referees(kind), kind) for kind in instances.kinds},
        limits=replace(limits, workers=min(limits.workers, usable_cores())),
        seeds=whole(seeds, "seeds", least=1),
        referee_seconds=oracle_seconds,
        confirm=confirm,
        best_known={} if best_known is None else read_best_known(best_known),
        scheduler=scheduler,
    )

    with opened(folder_path, design.described()) as folder:
        for journal in (folder.runs, folder.references):
            if journal.damaged:
                note(
                    f"{journal.path}: line {journal.damaged[0]} is "
                    "damaged; such runs are made again"
                )
        runner = Runner(design, folder, on_progress or (lambda *_: None))
        interrupted = runner.run(instances, note)
        outcome = Study.of(runner.tally, folder_path, interrupted)
        outcome.save_summary()
        for case in runner.tally.worst_cases():
            case.instance.save_in(folder_path / "worst")
        if not interrupted:  # charts take longer than Ctrl-C may
            from makespan.verify.study.report import write_report

            write_report(outcome, runner.tally, folder.about, gantt)
    return outcome


def falsify(
    kind: str,
    method: MethodSpec,
    claim: str = "optimal",
    *,
    time_limit: float | None = DEFAULT_SECONDS,
    iterations: int | None = None,
    seed: int = 0,
    variants: bool = False,
    max_jobs: int = DEFAULT_MAX_JOBS,
    positive: bool = False,
    features: str | Iterable[str] | None = None,
    workers: int | None = 1,
    on_progress: Callable[[int], object] | None = None,
) -> Falsification:
    """Search for an instance on which a method breaks `valid`, `optimal` or `ratio=R`.

    The search ends after `time_limit` seconds or `iterations` tries; a find is then shrunk.
    `variants` adds due dates, calendars, splitting, several periodic machines and general problems
    without a schedule. `positive` leaves out times of 0. `features`, such as "setups+lags", are
    those that general problems may have.
    """
    from makespan.models.generators.general.mixed import features_of
    from makespan.verify.falsifying import falsifier
    from makespan.verify.falsifying.shapes import Shape

    kind = class_of(kind).kind
    solver, parsed = resolve(method, kind), Claim.parse(claim)
    limits = Limits.checked(time_limit, workers, seed, iterations)
    if whole(max_jobs, "max jobs", least=1) > _MOST_JOBS:
        raise InputError(f"max jobs: must be at most {_MOST_JOBS:,}, found {brief(max_jobs)}")
    if features is not None and kind != "general":
        raise InputError(f"features: only general problems have them; a {kind} has variants")
    return falsifier.falsify(
        Shape(kind, max_jobs, variants=variants, positive=positive, features=features_of(features)),
        solver,
        resolve_all(list(ORACLES), kind),
        parsed,
        replace(limits, workers=min(limits.workers, usable_cores())),
        on_progress or (lambda _: None),
    )


def _referees(kind: str) -> list[MethodSpec]:
    return [*ORACLES, next(name for name in ("carlier", "bnb", "lcg") if name in METHODS[kind])]
