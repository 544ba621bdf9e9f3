"""How every row is measured: one run at a time, warm, with the same limit and workers for all."""

import csv
import pickle
import subprocess
import sys
import time
from dataclasses import dataclass
from functools import cached_property
from math import isfinite
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import makespan


class Line(NamedTuple):
    work: str
    ours: str
    peer: str = ""
    ratio: str = ""


class Outcome(NamedTuple):
    objective: int | None
    bound: int | None
    seconds: float  # of wall clock, with building the model and checking the schedule
    infeasible: bool = False

    @property
    def proved(self):
        return self.infeasible or (self.objective is not None and self.objective == self.bound)


@dataclass
class Bench:
    data: Path
    workers: int
    every: int = 1
    sampled: bool = False

    def sample(self, items):
        self.sampled = self.every > 1
        return list(items)[:: self.every]

    def read(self, pattern, **options):
        """The problems in the files that match, such as "job-shop/ft*.txt", by their stems."""
        paths = sorted(self.data.glob(pattern))
        if not paths:
            sys.exit(f"no file matches {self.data / pattern}; give the data's folder with --data")
        return {path.stem: makespan.read(path, **options).named(path.stem) for path in paths}

    @cached_property
    def records(self):
        """The best known objective of each public instance."""
        with (self.data / "best-known.csv").open() as file:
            return {
                row["instance"]: int(row["upper"]) for row in csv.DictReader(file) if row["upper"]
            }

    def warm(self, problem, method):
        """Import and compile, so that no row pays for it."""
        makespan.solve(problem, method, time_limit=0.5, workers=self.workers)

    def ours(self, problem, method, seconds, seed=0):
        began = time.perf_counter()
        result = makespan.solve(problem, method, seconds, self.workers, seed)
        if result.interrupted:
            raise KeyboardInterrupt
        infeasible = result.status == "infeasible"
        return _logged(problem, method, result.objective, result.bound, began, infeasible)

    def peer(self, problem, build, seconds):
        """PyJobShop with its default solver, on the model that `build(problem)` returns."""
        import pyjobshop

        began = time.perf_counter()
        result = build(problem).solve(time_limit=seconds, num_workers=self.workers, display=False)
        objective, bound = (
            round(value) if isfinite(value) else None
            for value in (result.objective, result.lower_bound)
        )
        infeasible = result.status == pyjobshop.SolveStatus.INFEASIBLE
        return _logged(problem, "PyJobShop", objective, bound, began, infeasible)


def mean_gap(outcomes, references):
    """Percent above the references, over the runs that found a schedule."""
    pairs = zip(outcomes, references, strict=True)
    found = [(o.objective, best) for o, best in pairs if o.objective is not None]
    gaps = [100 * (objective - best) / max(1, best) for objective, best in found]
    return mean(gaps) if gaps else float("nan")


def gap_text(outcomes, references):
    missing = sum(outcome.objective is None for outcome in outcomes)
    if missing == len(outcomes):
        return "no schedule"
    text = f"{mean_gap(outcomes, references):.2f}% above"
    return f"{text}; no schedule on {missing} of {len(outcomes)}" if missing else text


def gap_line(work, ours, peer, references):
    """`ours` may hold several seeds, one after the other."""
    repeated = list(references) * (len(ours) // len(peer))
    own, theirs = mean_gap(ours, repeated), mean_gap(peer, references)
    ratio = f"{own / theirs:.3f} of its gap" if theirs > 0 else ""
    return Line(work, gap_text(ours, repeated), gap_text(peer, references), ratio)


def proof_text(outcomes):
    proved, seconds = sum(o.proved for o in outcomes), sum(o.seconds for o in outcomes)
    return f"{proved:,} of {len(outcomes):,} proved, {seconds:.3g} s in all"


def proof_line(work, ours, peer):
    share = sum(o.seconds for o in ours) / sum(o.seconds for o in peer)
    return Line(work, proof_text(ours), proof_text(peer), f"{share:.2g} of its time")


def in_fresh_process(function, *arguments):
    """Call a module's function in a new Python. Returns its value and the peak memory in MB."""
    script = (
        "import pickle, sys; f, a = pickle.load(sys.stdin.buffer); value = f(*a); "
        "peak = open('/proc/self/status').read().split('VmHWM:')[1].split()[0]; "
        "pickle.dump((value, int(peak) / 1024), sys.stdout.buffer)"
    )
    task = pickle.dumps((function, arguments))
    done = subprocess.run(
        [sys.executable, "-c", script], input=task, stdout=subprocess.PIPE, check=True
    )
    return pickle.loads(done.stdout)


def _logged(problem, method, objective, bound, began, infeasible):
    seconds = time.perf_counter() - began
    print(f"{problem!r} {method}: {objective}, bound {bound}, {seconds:.3f} s", file=sys.stderr)
    return Outcome(objective, bound, seconds, infeasible)
