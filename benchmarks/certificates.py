"""Writing certificates, and checking them."""

import tempfile
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

import makespan
from benchmarks.protocol import Line, in_fresh_process

SECONDS = 30


class Trial(NamedTuple):
    certified: bool
    writing: float  # seconds, with the search
    checking: float
    megabytes: float  # of the file


def write(bench, problem, path, method="auto"):
    began = time.perf_counter()
    result = makespan.solve(problem, method, SECONDS, bench.workers, certificate=path)
    return result, time.perf_counter() - began


def check(problem, path):
    began = time.perf_counter()
    finding = makespan.certify(problem, path)
    assert finding.valid, finding
    return finding.status, time.perf_counter() - began


def trial(bench, problem):
    with tempfile.TemporaryDirectory() as folder:
        _, writing = write(bench, problem, path := Path(folder, "proof"))
        status, checking = check(problem, path)
        return Trial(status == "optimal", writing, checking, path.stat().st_size / 1e6)


def certified(work, problems, bench):
    problems = bench.sample(problems)
    trial(bench, problems[0])
    trials = [trial(bench, problem) for problem in problems]
    _, writing, checking, megabytes = map(max, zip(*trials, strict=True))
    text = (
        f"{sum(t.certified for t in trials)} certified; at most {writing:.2g} s to write, "
        f"{checking:.2g} s to check, and {megabytes:.2g} MB"
    )
    return Line(f"{len(problems)} {work}, {SECONDS} s", text)


def public(work, patterns, bench):
    problems = [problem for pattern in patterns for problem in bench.read(pattern).values()]
    return certified(work, problems, bench)


def flexible(bench):
    """la16 to la19, in which every fifth step may also run on the next machine."""
    problems = []
    for shop in bench.read("job-shop/la1[6-9].txt").values():
        model = makespan.Model()
        machines = [model.machine() for _ in shop.machines]
        for number, route in enumerate(shop.jobs):
            job = model.job()
            for step, (machine, duration) in enumerate(route):
                choices = range(machine, machine + 1 + ((number + step) % 5 == 0))
                job.step({machines[choice % len(machines)]: duration for choice in choices})
        problems.append(model.problem())
    return certified("flexible shops of 10×10", problems, bench)


def ft10(bench):
    (problem,) = bench.read("job-shop/ft10.txt").values()
    bench.warm(problem, "auto")
    with tempfile.TemporaryDirectory() as folder:
        result, writing = write(bench, problem, path := Path(folder, "proof"))
        (status, checking), memory = in_fresh_process(check, problem, path)
        text = (
            f"{result.objective} {status}: {path.stat().st_size / 1e6:.0f} MB written in "
            f"{writing:.2g} s, and checked in {checking:.2g} s and {memory:.0f} MB"
        )
    return Line("ft10", text)


def cost(bench):
    problems = bench.read("job-shop/orb0[1-5].txt").values()
    bench.warm(next(iter(problems)), "lcg")
    with tempfile.TemporaryDirectory() as folder:
        writing = sum(write(bench, p, Path(folder, "proof"), "lcg")[1] for p in problems)
    plain = sum(bench.ours(problem, "lcg", SECONDS).seconds for problem in problems)
    text = f"{writing:.2g} s with certificates, {plain:.2g} s without"
    return Line("`lcg`, orb01 to orb05", text, "", f"{writing / plain:.1f} times as long")


LAWRENCE = ["job-shop/ft06.txt", "job-shop/la[01]?.txt", "job-shop/la20.txt"]
ROWS = {
    "certificates-job-shop": partial(public, "of ft06 and la01 to la20", LAWRENCE),
    "certificates-j30": partial(public, "of j30", ["project/j30/*"]),
    "certificates-flexible": flexible,
    "certificates-plant": partial(public, "plant instances", ["job-shop/bel*"]),
    "certificates-ft10": ft10,
    "certificates-cost": cost,
}
