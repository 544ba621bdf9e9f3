"""General problems: public sets against their records, and plants against rules and long runs."""

from functools import partial
from statistics import mean

import makespan
from benchmarks.peer import peer_can_hold, peer_model
from benchmarks.protocol import Bench, Line, gap_line, gap_text, in_fresh_process, mean_gap
from makespan.heuristics.general import local_search
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run

SECONDS = 10
SETS = [
    "flow-setups",
    "flow-tardiness",
    "flow-time",
    "no-wait",
    "stages",
    "parallel",
    "weighted-tardiness",
    "open",
]
RULES = ["edd", "spt", "fifo", "atc"]
MIXES = [
    "n=40",
    "n=40,assemblies=true,terms=true",
    "n=40,lags=true",
    "n=40,calendars=true",
    "n=150,crew=false,assemblies=true,lags=true",
    "n=150,calendars=true,assemblies=true,lags=true,terms=true",
]


def warm(bench, problems):
    """Each of them, as the structure decides which kernels are needed."""
    for problem in problems:
        bench.warm(problem, "auto")
    return problems


def best_of(*runs):
    return [
        min(outcome.objective for outcome in outcomes if outcome.objective is not None)
        for outcomes in zip(*runs, strict=True)
    ]


def against_records(pattern, bench):
    problems = warm(bench, bench.sample(bench.read(pattern, problem="general").values()))
    ours = [bench.ours(problem, "auto", SECONDS) for problem in problems]
    peer = [bench.peer(problem, peer_model, SECONDS) for problem in problems]
    records = [bench.records.get(problem.name) for problem in problems]
    records = [record or best for record, best in zip(records, best_of(ours, peer), strict=True)]
    return gap_line(f"`auto`, {len(problems)} of `{pattern}`, {SECONDS} s", ours, peer, records)


def plants(bench):
    problems = warm(bench, bench.sample(bench.read("general/plant-*").values()))
    ours = [bench.ours(problem, "auto", SECONDS) for problem in problems]
    peer = [bench.peer(problem, peer_model, SECONDS) for problem in problems]
    by_rules = best_of(
        *([bench.ours(p, f"dispatch,rule={rule}", SECONDS) for p in problems] for rule in RULES)
    )
    savings = [100 * (1 - o.objective / best) for o, best in zip(ours, by_rules, strict=True)]
    text = f"{mean(savings):.0f}% below the best rule, and {min(savings):.0f}% at least"
    work = f"`auto`, {len(problems)} plants, {SECONDS} s; the peer against ours"
    return Line(work, text, gap_text(peer, best_of(ours)))


def plants_at_length(bench):
    small = [p for p in bench.read("general/plant-*").values() if p.num_jobs <= 200]
    problems = warm(bench, bench.sample(small))
    ours = [bench.ours(problem, "auto", SECONDS) for problem in problems]
    longer = [bench.ours(problem, "auto", 20 * SECONDS, seed=1) for problem in problems]
    work = f"`auto`, {len(problems)} plants, {SECONDS} s against {20 * SECONDS} s"
    return Line(work, gap_text(ours, best_of(ours, longer)))


def mixes(bench):
    """Against the best of all runs. The peer can take neither calendars nor costs."""
    problems = warm(bench, [makespan.generate(f"plant,{mix}")[0] for mix in bench.sample(MIXES)])
    ours = [bench.ours(problem, "auto", SECONDS) for problem in problems]
    cpsat = [bench.ours(problem, "cpsat", SECONDS) for problem in problems]
    best = best_of(ours, cpsat)
    plain = [k for k, problem in enumerate(problems) if peer_can_hold(problem)]
    peer = [bench.peer(problems[k], peer_model, SECONDS) for k in plain]
    return Line(
        f"`auto`, {len(problems)} generated plants with other rules, {SECONDS} s",
        f"{gap_text(ours, best)}; `cpsat`: {gap_text(cpsat, best)}",
        f"on {len(plain)} of them: {gap_text(peer, [best[k] for k in plain])}",
    )


def with_a_release(problem):
    """A job is released at 1. It is not the first, which in a project holds up all others."""
    model = makespan.Model.of(problem)
    model.jobs[problem.num_jobs // 2].release = 1
    return model.problem()


def cliff(bench):
    pure = [
        *bench.read("job-shop/ta[0246]5.txt").values(),
        *list(bench.read("project/j120/*").values())[::16],
    ]
    pure = warm(bench, bench.sample(pure))
    changed = warm(bench, [with_a_release(problem) for problem in pure])
    before = best_of([bench.ours(problem, "auto", SECONDS) for problem in pure])
    after = [bench.ours(problem, "auto", SECONDS) for problem in changed]
    worst = max(mean_gap([one], [best]) for one, best in zip(after, before, strict=True))
    work = f"`auto`, {len(pure)} job shops and projects, {SECONDS} s, once a job has a release"
    return Line(work, f"{gap_text(after, before)}, and {worst:.2f}% at most")


def largest(bench):
    (problem,) = warm(bench, makespan.generate("plant,n=25000"))
    first = bench.ours(problem, "dispatch", SECONDS)
    ours, memory = in_fresh_process(Bench.ours, bench, problem, "auto", SECONDS)
    text = (
        f"a first schedule in {first.seconds:.1f} s; "
        f"{-mean_gap([ours], [first.objective]):.0f}% below it in the end, {memory:.0f} MB"
    )
    return Line(f"`auto`, a plant of {problem.num_steps:,} steps, {SECONDS} s", text)


def workers(bench):
    (problem,) = warm(bench, makespan.generate("plant,n=60"))
    runs = []
    for count in (1, bench.workers):
        runs.append(Run(Limits.checked(SECONDS, count)))
        local_search.solve(problem, runs[-1])
    work = f"`local-search`, a plant of 60 orders, {bench.workers} workers against one"
    return Line(work, f"{runs[1].iterations / runs[0].iterations:.2f} times the moves")


ROWS = {
    "general-flexible": partial(against_records, "flexible/*"),
    "general-multi-mode": partial(against_records, "multi-mode/*"),
    **{f"general-{name}": partial(against_records, f"general/{name}-*") for name in SETS},
    "general-plants": plants,
    "general-long-runs": plants_at_length,
    "general-mixes": mixes,
    "general-cliff": cliff,
    "general-largest": largest,
    "general-workers": workers,
}
