"""Periodic just-in-time scheduling. The peers are SciPy's assignment and CP-SAT's circuit."""

import time
from statistics import mean, median

import numpy as np

import makespan
from benchmarks.protocol import Line, in_fresh_process, proof_text

CPSAT_SECONDS = 20


def chiba(bench, parameters):
    return bench.sample(makespan.generate(f"chiba,{parameters}"))


def warm_auto(bench):
    """On a problem that takes the patching, the annealing and the branch and bound."""
    setups = [[9 * (j // 3 != k // 3) for k in range(9)] for j in range(9)]
    bench.warm(makespan.PeriodicJit([(1, 1)] * 9, 1, setups), "auto")


def flow_ratio(bench):
    problems = chiba(bench, "n=4..10,count=200")
    optima = [makespan.solve(problem, "cpsat", workers=1) for problem in problems]
    assert all(optimum.status == "optimal" for optimum in optima)
    ratios = [
        makespan.solve(problem, "flow").objective / optimum.objective
        for problem, optimum in zip(problems, optima, strict=True)
    ]
    return Line(
        f"`flow`, {len(problems):,} instances of 4 to 10 jobs, against the optimum",
        f"mean ratio {mean(ratios):.3f}, worst {max(ratios):.2f}",
    )


def scipy_assignment(problem):
    """The flow's total of periods, and the seconds for it once the matrix stands."""
    from scipy.optimize import linear_sum_assignment

    late = problem.due[:, None] + problem.setups + problem.duration - problem.due
    costs = np.pad(np.ceil(late / problem.period), (0, 1))
    np.fill_diagonal(costs, np.inf)
    began = time.perf_counter()
    arcs = linear_sum_assignment(costs)
    return 1 + costs[arcs].sum(), time.perf_counter() - began


def flow_time(bench):
    problems = chiba(bench, "n=2000,count=10")
    bench.warm(problems[0], "flow")
    ours = [bench.ours(problem, "flow", 10) for problem in problems]
    totals, seconds = zip(*map(scipy_assignment, problems), strict=True)
    assert list(totals) == [outcome.bound for outcome in ours]
    own, theirs = mean(outcome.seconds for outcome in ours), mean(seconds)
    return Line(
        f"`flow`, {len(problems)} instances of 2,000 jobs, from problem to checked schedule",
        f"{own:.3f} s each",
        f"SciPy, the assignment alone: {theirs:.3f} s each",
        f"{own / theirs:.2g} of its time",
    )


def proofs(bench):
    warm_auto(bench)
    sizes = {20: 200, 50: 200, 100: 200, 200: 100, 400: 100, 1000: 20, 2000: 20}
    ours = [
        bench.ours(problem, "auto", 2)
        for n, count in sizes.items()
        for problem in chiba(bench, f"n={n},count={count}")
    ]
    slowest = max(outcome.seconds for outcome in ours)
    text = f"{proof_text(ours)}, the slowest in {slowest:.2g} s"
    return Line("`auto`, one machine, 20 to 2,000 jobs, 2 s", text)


def against_cpsat(bench):
    problems = chiba(bench, "n=20/50/100/200/400,count=3")
    warm_auto(bench)
    bench.warm(problems[0], "cpsat")
    ours = [bench.ours(problem, "auto", 2) for problem in problems]
    peer = [bench.ours(problem, "cpsat", CPSAT_SECONDS) for problem in problems]
    sooner = [theirs.seconds / own.seconds for own, theirs in zip(ours, peer, strict=True)]
    in_all = sum(o.seconds for o in peer) / sum(o.seconds for o in ours)
    return Line(
        "`auto`, one machine, 20 to 400 jobs",
        proof_text(ours),
        f"CP-SAT circuit, {CPSAT_SECONDS} s: {proof_text(peer)}",
        f"{in_all:.0f} times sooner in all; median {median(sooner):.0f}, least {min(sooner):.0f}",
    )


def machines(bench):
    problems = chiba(bench, "n=400,m=2..8,count=5")
    warm_auto(bench)
    ours = [bench.ours(problem, "auto", 10) for problem in problems]
    widest = max(outcome.objective - outcome.bound for outcome in ours)
    text = f"{proof_text(ours)}; at most {widest} periods above the bound"
    return Line("`auto`, 400 jobs on 2 to 8 machines, 10 s", text)


def build_and_solve(bench, machines):
    """From 64-bit arrays, which stay alive as they would in a user's program."""
    random, jobs = np.random.default_rng(0), 10_000
    due, setups = random.integers(1, 21, jobs), random.integers(0, 21, (jobs, jobs))
    duration = random.integers(1, due + 1)
    began = time.perf_counter()
    problem = makespan.PeriodicJit(
        duration=duration, due=due, period=20, setups=setups, machines=machines
    )
    return bench.ours(problem, "auto", 25)._replace(seconds=time.perf_counter() - began)


def largest(bench):
    warm_auto(bench)
    runs = [in_fresh_process(build_and_solve, bench, machines) for machines in (1, 8)]
    ours, memory = zip(*runs, strict=True)
    return Line(
        "`auto`, 10,000 jobs from numpy arrays, on 1 and on 8 machines",
        f"{sum(o.proved for o in ours)} of 2 proved, within {max(o.seconds for o in ours):.1f} s "
        f"and {max(memory):,.0f} MB, of which 763 MB are the caller's matrix",
    )


ROWS = {
    "periodic-jit-flow-ratio": flow_ratio,
    "periodic-jit-flow-time": flow_time,
    "periodic-jit-proofs": proofs,
    "periodic-jit-cpsat": against_cpsat,
    "periodic-jit-machines": machines,
    "periodic-jit-largest": largest,
}
