"""Proofs and bounds: what `lcg` gives `auto`, and how fast it is alone."""

from functools import partial
from statistics import mean

import makespan
from benchmarks import job_shop, project
from benchmarks.general import best_of, warm
from benchmarks.peer import peer_model
from benchmarks.protocol import Line, gap_text, proof_line, proof_text

SECONDS = 10
MIXED = "general,n=15,m=4,share=0.6,count=24"


def below(outcomes, records):
    """The bounds' mean percent below the records, where there are any."""
    pairs = [(o, best) for o, best in zip(outcomes, records, strict=True) if best]
    return mean(100 * (1 - min(best, o.bound or 0) / best) for o, best in pairs)


def against_peer(pattern, build, bench, **options):
    problems = warm(bench, bench.sample(bench.read(pattern, **options).values()))
    ours = [bench.ours(problem, "auto", SECONDS) for problem in problems]
    peer = [bench.peer(problem, build, SECONDS) for problem in problems]
    records = [bench.records.get(problem.name) for problem in problems]
    assert all(not o.infeasible and o.bound <= r for o, r in zip(ours, records, strict=True) if r)

    def text(outcomes):
        proved, gap = sum(o.proved for o in outcomes), below(outcomes, records)
        return f"{proved} proved; bounds {gap:.1f}% below the records"

    quick = [(own.seconds, p.seconds) for own, p in zip(ours, peer, strict=True) if p.proved]
    ratio = "it proves none"
    if quick:
        ours_there, theirs = map(sum, zip(*quick, strict=True))
        ratio = f"{ours_there / theirs:.2g} of its time on those that it proves"
    work = f"`auto`, {len(problems)} of `{pattern}`, {SECONDS} s"
    return Line(work, text(ours), text(peer), ratio)


def ft10(bench):
    (problem,) = bench.read("job-shop/ft10.txt").values()
    bench.warm(problem, "lcg")
    result = makespan.solve(problem, "lcg", 60, bench.workers)
    rate = result.stats["propagations"] / result.seconds / 1e6
    text = f"{result.status} in {result.seconds:.2g} s, {rate:.0f} million propagations a second"
    return Line("`lcg` alone, ft10", text)


def taillard(bench):
    problems, records = job_shop.named(bench, bench.read("job-shop/ta0*.txt"))
    bench.warm(problems[0], "auto")
    ours = [bench.ours(problem, "auto", 60) for problem in problems]
    assert all(o.bound <= best <= o.objective for o, best in zip(ours, records, strict=True))
    text = f"{proof_text(ours)}, the slowest in {max(o.seconds for o in ours):.2g} s"
    return Line(f"`auto`, {len(problems)} Taillard instances of 15×15, 60 s", text)


def bounds(bench):
    problems, records = job_shop.named(bench, bench.read("job-shop/ta[12]?.txt"))
    bench.warm(problems[0], "auto")
    ours = [bench.ours(problem, "auto", SECONDS) for problem in problems]
    peer = [bench.peer(problem, job_shop.peer_model, SECONDS) for problem in problems]
    work = f"`auto`, {len(problems)} Taillard instances of 20×15 and 20×20, {SECONDS} s"
    texts = (f"bounds {below(runs, records):.1f}% below the records" for runs in (ours, peer))
    return Line(work, *texts)


def mixed(bench):
    problems = warm(bench, bench.sample(makespan.generate(MIXED)))
    ours, cpsat = ([bench.ours(p, name, SECONDS) for p in problems] for name in ("auto", "cpsat"))
    best = best_of(ours, cpsat)
    steps = mean(problem.num_steps for problem in problems)
    work = f"`auto`, {len(problems)} mixed problems of about {steps:.0f} steps, {SECONDS} s"
    line = proof_line(work, ours, cpsat)
    return line._replace(
        ours=f"{line.ours}; {gap_text(ours, best)}",
        peer=f"`cpsat`: {line.peer}; {gap_text(cpsat, best)}",
    )


def large_times(bench):
    (problem,) = bench.read("job-shop/ft10.txt").values()
    routes = [[(machine, 10**6 * time) for machine, time in route] for route in problem.jobs]
    bench.warm(problem, "lcg")
    plain, scaled = (bench.ours(p, "lcg", 60) for p in (problem, makespan.JobShop(routes)))
    work = "`lcg` alone, ft10 with all times multiplied by a million"
    return Line(
        work, proof_text([scaled]), "", f"{scaled.seconds / plain.seconds:.1f} times as long"
    )


ROWS = {
    "learning-j60": partial(against_peer, "project/j60/*", project.peer_model),
    "learning-j120": partial(against_peer, "project/j120/*", project.peer_model),
    "learning-time-lags": partial(against_peer, "time-lags/j30*", peer_model),
    "learning-multi-mode": partial(against_peer, "multi-mode/*", peer_model),
    "learning-flexible": partial(against_peer, "flexible/*", peer_model, problem="general"),
    "learning-ft10": ft10,
    "learning-taillard": taillard,
    "learning-bounds": bounds,
    "learning-mixed": mixed,
    "learning-large-times": large_times,
}
