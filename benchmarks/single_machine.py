"""One machine, on the instances of Carlier's and Mine's experiments."""

import tempfile
import time
from pathlib import Path
from statistics import median

import makespan
from benchmarks.protocol import Line, in_fresh_process, proof_line, proof_text

# The paper has 50 values from 1 to 200, and does not list them.
SPREADS = "1..25/30..100:5/110..200:10"


def peer_model(problem):
    """A tail is a due date before the longest tail, so the tardiness is the objective less that."""
    from pyjobshop import Model

    model = Model()
    machine, longest = model.add_machine(), int(problem.tail.max())
    for release, duration, tail in problem.jobs:
        job = model.add_job(release_date=release, due_date=longest - tail)
        model.add_mode(model.add_task(job=job), machine, duration)
    model.set_objective(weight_max_tardiness=1)
    return model


def solve_all(bench, spec, method):
    problems = bench.sample(makespan.generate(spec))
    bench.warm(problems[0], method)
    return [bench.ours(problem, method, 10) for problem in problems]


def grid(bench):
    ours = solve_all(bench, f"carlier,n=50..1000:50,k={SPREADS}", "carlier")
    seconds = [outcome.seconds for outcome in ours]
    text = f"median {1000 * median(seconds):.2f} ms, slowest {1000 * max(seconds):.0f} ms"
    return Line("`carlier`, the paper's grid of 50 to 1,000 jobs", f"{proof_text(ours)}; {text}")


def against_peer(bench):
    spec = "carlier,n=1000,k=1/10/19/25/50/200,count=2"
    ours = solve_all(bench, spec, "carlier")
    peer = [bench.peer(p, peer_model, 10) for p in bench.sample(makespan.generate(spec))]
    least = min(theirs.seconds / own.seconds for own, theirs in zip(ours, peer, strict=True))
    line = proof_line("`carlier`, 1,000 jobs, 10 s", ours, peer)
    return line._replace(ratio=f"{line.ratio}; at least {least:.0f} times sooner on each")


def read_and_solve(bench, path):
    bench.warm(*makespan.generate("carlier,n=100"), "carlier")
    began = time.perf_counter()
    outcome = bench.ours(makespan.read(path), "carlier", 10)
    return outcome._replace(seconds=time.perf_counter() - began)


def largest(bench):
    with tempfile.TemporaryDirectory() as folder:
        makespan.write(*makespan.generate("carlier,n=100000,k=25"), path := Path(folder, "p.json"))
        ours, memory = in_fresh_process(read_and_solve, bench, path)
    work = "`carlier`, 100,000 jobs, k = 25, from JSON to checked schedule"
    return Line(work, f"{proof_text([ours])}, {memory:.0f} MB")


def mine(bench):
    easy = solve_all(bench, "mine,n=10..50:10,type=1/2,count=20", "mine-bnb")
    hard = solve_all(bench, "mine,n=10..50:10,type=3,count=20", "auto")
    work = "10 to 50 jobs: `mine-bnb` on types 1 and 2; `auto` on type 3"
    return Line(work, f"{proof_text(easy)}; {proof_text(hard)}")


ROWS = {
    "single-machine-grid": grid,
    "single-machine-peer": against_peer,
    "single-machine-largest": largest,
    "single-machine-mine": mine,
}
