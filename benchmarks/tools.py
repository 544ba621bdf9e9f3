"""The package around the solvers: start-up, large files, studies and the falsifier."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import makespan
from benchmarks.protocol import Line, in_fresh_process


def timed(function, *arguments, **options):
    began = time.perf_counter()
    value = function(*arguments, **options)
    return value, time.perf_counter() - began


def python(*arguments):
    """The median seconds of a new interpreter."""
    command = [sys.executable, *map(str, arguments)]
    return median(
        timed(subprocess.run, command, capture_output=True, check=True)[1] for _ in range(5)
    )


def importing(bench):
    ours, peer = python("-c", "import makespan"), python("-c", "import pyjobshop")
    return Line(
        "Python with the import", f"{ours:.2f} s", f"{peer:.2f} s", f"{ours / peer:.2g} of its time"
    )


def whole_command(bench):
    seconds = python("-m", "makespan", "solve", bench.data / "job-shop/ft06.txt")
    return Line("`makespan solve` on ft06, once compiled", f"{seconds:.2f} s in all")


def _cold(*arguments):
    """The output and the seconds of the command, with an empty cache of kernels."""
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-m", "makespan", *map(str, arguments), "--json"]
        environment = os.environ | {"MAKESPAN_CACHE": cache}
        done, seconds = timed(subprocess.run, command, capture_output=True, env=environment)
    return json.loads(done.stdout), seconds


def _first_runs(specs):
    with tempfile.TemporaryDirectory() as folder:
        for spec in specs:
            (problem,) = makespan.generate(spec)
            makespan.write(problem, path := Path(folder, "problem.json"))
            result, seconds = _cold("solve", path)
            yield f"`{spec}` {result['status']} in {seconds:.1f} s"


def first_small(bench):
    specs = "carlier,n=50 flow-shop,n=8,m=4 job-shop,n=6,m=6 project,n=30 chiba,n=20 general,n=8"
    return Line("`makespan solve` with an empty cache", "; ".join(_first_runs(specs.split())))


def first_large(bench):
    specs = "flow-shop,n=100,m=20 job-shop,n=50,m=20 project,n=1000 plant,n=200"
    return Line("the same on large problems, 10 s", "; ".join(_first_runs(specs.split())))


def compiling(bench):
    return Line("`makespan compile`", f"{_cold('compile', '--workers', bench.workers)[1]:.0f} s")


def tiny_calls(bench):
    times = []
    for spec, method in (
        ("carlier,n=5,k=5", "schrage"),
        ("kise,n=5", "neh"),
        ("job-shop,n=3,m=3", "giffler-thompson"),
        ("project,n=5", "order-pairs"),
        ("chiba,n=5", "flow"),
    ):
        (problem,) = makespan.generate(spec)
        seconds = median(timed(makespan.solve, problem, method)[1] for _ in range(300))
        times.append(f"`{method}` {1000 * seconds:.2f}")
    return Line("`solve` on a tiny problem, warm, median", f"{', '.join(times)} ms")


def two_workers(bench):
    gains = []
    for spec, method, work in (
        ("job-shop,n=20,m=20", "tabu-ga", "moves"),
        ("job-shop,n=15,m=15,routes=halves", "bnb", "nodes"),
        ("flow-shop,n=50,m=20", "iterated-greedy", "rounds"),
        ("flow-shop,n=50,m=20", "bnb", "nodes"),
        ("project,n=120", "ga", "schedules"),
    ):
        (problem,) = makespan.generate(spec)
        bench.warm(problem, method)
        one, two = (makespan.solve(problem, method, 4, workers) for workers in (1, 2))
        gain = two.stats[work] / two.seconds / (one.stats[work] / one.seconds)
        gains.append(f"{problem.kind} `{method}` {gain:.2f}")
    return Line("the search of two workers, against that of one", ", ".join(gains))


def _file_round(jobs):
    (problem,) = makespan.generate(f"job-shop,n={jobs},m=20")
    schedule = problem.schedule(problem.step_duration.cumsum() - problem.step_duration)
    seconds = {"check": timed(makespan.check, problem, schedule)[1]}
    with tempfile.TemporaryDirectory() as folder:
        for suffix in ("json", "csv", "txt"):
            path = Path(folder, f"problem.{suffix}")
            seconds[f"write {suffix}"] = timed(makespan.write, problem, path)[1]
            seconds[f"read {suffix}"] = timed(makespan.read, path)[1]
    return seconds


def large_files(bench):
    (small, _), (large, memory) = (in_fresh_process(_file_round, jobs) for jobs in (5000, 50_000))
    text = ", ".join(f"{step} {small[step]:.2f} and {large[step]:.1f}" for step in small)
    growth = f"{sum(large.values()) / sum(small.values()):.1f} times as long"
    return Line(
        "job shops of 100,000 and 1,000,000 steps", f"{text} s; {memory:.0f} MB", "", growth
    )


def _study(spec, method, seeds, workers):
    with tempfile.TemporaryDirectory() as folder:
        outcome, seconds = timed(makespan.study, spec, method, folder, seeds=seeds, workers=workers)
    return outcome.proved, seconds


def chiba_study(bench):
    bench.warm(makespan.generate("chiba,n=8")[0], "flow")
    proved, seconds = _study("chiba,n=4..10,count=1000", "flow", 1, bench.workers)
    return Line(
        "`study chiba,n=4..10,count=1000 --method flow`", f"{proved:,} proved in {seconds:.0f} s"
    )


def in_given_order(problem):
    return range(problem.num_jobs)


def study_cost(bench):
    arguments = "kise,n=4,count=100", in_given_order, 1000, bench.workers
    (_, seconds), memory = in_fresh_process(_study, *arguments)
    return Line(
        "a study of 100,000 runs that do nothing", f"{seconds / 100:.2f} ms a run, {memory:.0f} MB"
    )


def falsifier(bench):
    found = []
    for kind, method, claim in (
        ("single-machine", "schrage", "optimal"),
        ("single-machine", "schrage", "ratio=1.5"),
        ("project", "yamamoto-bnb,branching=reduced", "optimal"),
    ):
        makespan.falsify(kind, method, "valid", iterations=20)
        report, seconds = timed(makespan.falsify, kind, method, claim, time_limit=120)
        size = f"{report.problem.num_jobs} jobs" if report.found else "nothing"
        found.append(f"`{method}`, {claim}: {size} in {seconds:.0f} s")
    return Line("`falsify`, with shrinking and confirming", "; ".join(found))


ROWS = {
    "tools-import": importing,
    "tools-command": whole_command,
    "tools-first-small": first_small,
    "tools-first-large": first_large,
    "tools-compile": compiling,
    "tools-tiny": tiny_calls,
    "tools-workers": two_workers,
    "tools-files": large_files,
    "tools-study": chiba_study,
    "tools-study-cost": study_cost,
    "tools-falsify": falsifier,
}
