"""The job shop, on public instances and on shapes that those lack."""

from collections import defaultdict
from itertools import pairwise

import makespan
from benchmarks.protocol import (
    Bench,
    Line,
    gap_line,
    gap_text,
    in_fresh_process,
    mean_gap,
    proof_line,
)

TOUGH = ["abz7", "abz8", "abz9", "la21", "la24", "la25", "la27", "la29", "la38", "la40"]
TEN_BY_TEN = ["ft10", "abz5", "abz6", *(f"la{k}" for k in range(16, 21))]
TEN_BY_TEN += [f"orb{k:02}" for k in range(1, 11)]
SHAPES = [
    "n=20,m=10,routes=halves",
    "n=20,m=20,routes=halves",
    "n=30,m=20,routes=halves",
    "n=50,m=10,routes=halves",
    "n=50,m=20,routes=halves",
    "n=100,m=5,routes=halves",
    "n=10,m=60",
    "n=20,m=50",
    "n=20,m=20,routes=revisits",
    "n=25,m=40,routes=revisits",
]


def peer_model(problem):
    from pyjobshop import Model

    model = Model()
    machines = {label: model.add_machine() for label in problem.machines}
    for route in problem.jobs:
        job = model.add_job()
        tasks = [model.add_task(job=job) for _ in route]
        for task, (machine, duration) in zip(tasks, route, strict=True):
            model.add_mode(task, machines[machine], duration)
        for earlier, later in pairwise(tasks):
            model.add_end_before_start(earlier, later)
    return model


def named(bench, names):
    """The problems, and their records."""
    names = bench.sample(names)
    problems = [bench.read(f"job-shop/{name}.txt")[name] for name in names]
    return problems, [bench.records[name] for name in names]


def tough(bench):
    problems, records = named(bench, TOUGH)
    bench.warm(problems[0], "tabu-ga")
    ours = [bench.ours(problem, "tabu-ga", 10) for problem in problems]
    peer = [bench.peer(problem, peer_model, 10) for problem in problems]
    return gap_line(f"`tabu-ga`, {len(problems)} tough instances, 10 s", ours, peer, records)


def taillard(bench):
    """The peer gets the first instance of each size, and the ratio is of those."""
    problems, _ = named(bench, bench.read("job-shop/ta*.txt"))
    bench.warm(problems[0], "auto")
    ours = {problem.name: bench.ours(problem, "auto", 10) for problem in problems}
    sizes = defaultdict(list)
    for problem in problems:
        sizes[f"{problem.num_jobs}×{problem.num_machines}"].append(problem)

    def runs(group):
        return [ours[one.name] for one in group], [bench.records[one.name] for one in group]

    firsts = [group[0] for group in sizes.values()]
    own, records = runs(firsts)
    peer = [bench.peer(problem, peer_model, 10) for problem in firsts]
    work = f"`auto`, {len(problems)} Taillard instances, 10 s; the peer on the first of each size"
    by_size = ", ".join(f"{size} {mean_gap(*runs(group)):.2f}" for size, group in sizes.items())
    return gap_line(work, own, peer, records)._replace(
        ours=f"{gap_text(*runs(problems))}: {by_size}"
    )


def others(bench):
    names = [name for name in bench.read("job-shop/*.txt") if not name.startswith(("ta", "bel"))]
    problems, records = named(bench, names)
    bench.warm(problems[0], "auto")
    ours = [bench.ours(problem, "auto", 10) for problem in problems]
    worst = max(100 * (o.objective / best - 1) for o, best in zip(ours, records, strict=True))
    text = f"{gap_text(ours, records)}, at worst {worst:.2f}%; {sum(o.proved for o in ours)} proved"
    return Line(f"`auto`, {len(problems)} of abz, ft, la, orb and yn, 10 s", text)


def plant(bench):
    problems, records = named(bench, ["bel00", "bel01", "bel02"])
    bench.warm(problems[0], "auto")
    runs = [in_fresh_process(Bench.ours, bench, problem, "auto", 10) for problem in problems]
    ours = [outcome for outcome, _ in runs]
    peer = [bench.peer(problem, peer_model, 10) for problem in problems]
    text = (
        f"{gap_text(ours, records)}; {sum(o.proved for o in ours)} proved, within "
        f"{max(o.seconds for o in ours):.1f} s and {max(memory for _, memory in runs):.0f} MB"
    )
    return Line(f"`auto`, {len(problems)} plant instances, 10 s", text, gap_text(peer, records))


def msxf_tough(bench):
    problems, records = named(bench, TOUGH)
    ours = [bench.ours(problem, "msxf-ga", 30) for problem in problems]
    return Line(f"`msxf-ga`, {len(problems)} tough instances, 30 s", gap_text(ours, records))


def proofs(bench):
    problems, records = named(bench, TEN_BY_TEN)
    bench.warm(problems[0], "bnb")
    ours = [bench.ours(problem, "bnb", 60) for problem in problems]
    assert all(o.bound <= best <= o.objective for o, best in zip(ours, records, strict=True))
    peer = [bench.peer(problem, peer_model, 60) for problem in problems]
    line = proof_line(f"`bnb`, {len(problems)} instances of 10×10, 60 s", ours, peer)
    return line._replace(
        ours=f"{line.ours}; ft10 in {ours[0].seconds:.2g} s",
        peer=f"{line.peer}; ft10 in {peer[0].seconds:.2g} s",
    )


def shapes(bench):
    """These have no records: the best value is that of all runs, one of them thrice as long."""
    problems = [makespan.generate(f"job-shop,{shape}")[0] for shape in bench.sample(SHAPES)]
    bench.warm(problems[0], "auto")
    ours = [bench.ours(problem, "auto", 10) for problem in problems]
    peer = [bench.peer(problem, peer_model, 10) for problem in problems]
    longer = [bench.ours(problem, "auto", 30, seed=1) for problem in problems]
    best = [
        min(outcome.objective for outcome in runs if outcome.objective is not None)
        for runs in zip(ours, peer, longer, strict=True)
    ]
    work = f"`auto`, {len(problems)} shops of 200 to 1,000 steps in other shapes, 10 s"
    return gap_line(work, ours, peer, best)


def largest(bench):
    (problem,) = makespan.generate("job-shop,n=500,m=200")
    ours, memory = in_fresh_process(Bench.ours, bench, problem, "auto", 10)
    text = f"{100 * (ours.objective / ours.bound - 1):.1f}% above its bound, {memory:.0f} MB"
    return Line("`auto`, 500 jobs on 200 machines, 10 s", text)


ROWS = {
    "job-shop-tough": tough,
    "job-shop-taillard": taillard,
    "job-shop-others": others,
    "job-shop-plant": plant,
    "job-shop-msxf": msxf_tough,
    "job-shop-proofs": proofs,
    "job-shop-shapes": shapes,
    "job-shop-largest": largest,
}
