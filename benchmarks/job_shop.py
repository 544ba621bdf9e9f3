"""The job shop's heuristics."""

from itertools import pairwise

from benchmarks.protocol import Bench, Line, gap_line, gap_text, in_fresh_process

TOUGH = ["abz7", "abz8", "abz9", "la21", "la24", "la25", "la27", "la29", "la38", "la40"]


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


def against_peer(bench, work, names, seeds):
    problems, records = named(bench, names)
    bench.warm(problems[0], "tabu-ga")
    ours = [bench.ours(problem, "tabu-ga", 10, seed) for seed in seeds for problem in problems]
    peer = [bench.peer(problem, peer_model, 10) for problem in problems]
    return gap_line(f"`tabu-ga`, {len(problems)} {work}", ours, peer, records)


def tough(bench):
    return against_peer(bench, "tough instances, 10 s, mean of 3 seeds", TOUGH, range(3))


def taillard(bench):
    names = [f"ta{number:02}" for number in range(5, 80, 10)]
    return against_peer(bench, "Taillard instances, one of each size, 10 s", names, [0])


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


ROWS = {
    "job-shop-tough": tough,
    "job-shop-taillard": taillard,
    "job-shop-plant": plant,
    "job-shop-msxf": msxf_tough,
}
