"""The flow shop, on Kise's random instances and on Taillard's."""

from itertools import pairwise

import makespan
from benchmarks.protocol import Line, gap_line, gap_text, proof_line, proof_text


def peer_model(problem):
    from pyjobshop import Model

    model = Model()
    machines = [model.add_machine() for _ in problem.machines]
    routes = []
    for durations in problem.jobs:
        job = model.add_job()
        routes.append([model.add_task(job=job) for _ in machines])
        for task, machine, duration in zip(routes[-1], machines, durations, strict=True):
            model.add_mode(task, machine, duration)
        for earlier, later in pairwise(routes[-1]):
            model.add_end_before_start(earlier, later)
    stages = zip(machines, map(list, zip(*routes, strict=True)), strict=True)
    for (one, its_tasks), (other, their_tasks) in pairwise(stages):
        model.add_same_sequence(one, other, its_tasks, their_tasks)
    return model


def taillard(bench, numbers):
    """The problems, and their records."""
    names = [f"tfs{number:03}" for number in bench.sample(numbers)]
    problems = [bench.read(f"flow-shop/{name}.txt", problem="flow-shop")[name] for name in names]
    return problems, [bench.records[name] for name in names]


def kise(bench):
    problems = bench.sample(makespan.generate("kise,n=10..200:10,count=5"))
    bench.warm(problems[0], "kise-bnb")
    guided = [bench.ours(problem, "kise-bnb", 10) for problem in problems]
    plain = [bench.ours(problem, "kise-bnb,variant=A3", 10) for problem in problems]
    peer = bench.peer(problems[-1], peer_model, 10)
    return Line(
        "`kise-bnb`, 10 to 200 jobs on three machines, 10 s",
        f"A: {proof_text(guided)}; A3: {proof_text(plain)}",
        f"at 200 jobs: {gap_text([peer], [guided[-1].objective])}",
    )


def three_machines(bench):
    problems = bench.sample(makespan.generate("kise,n=10..100:10/200..1000:100,count=50"))
    bench.warm(*makespan.generate("flow-shop,n=20,m=10"), "auto")
    ours = [bench.ours(problem, "auto", 1) for problem in problems]
    return Line("`auto`, 10 to 1,000 jobs on three machines, 1 s", proof_text(ours))


def proofs(bench):
    problems, records = taillard(bench, [*range(1, 20, 2), *range(31, 40, 2), *range(61, 70, 2)])
    bench.warm(*makespan.generate("flow-shop,n=20,m=10"), "bnb")
    ours = [bench.ours(problem, "bnb", 10) for problem in problems]
    assert all(o.bound <= best <= o.objective for o, best in zip(ours, records, strict=True))
    peer = [bench.peer(problem, peer_model, 10) for problem in problems]
    return proof_line("`bnb`, Taillard 20×5, 20×10, 50×5 and 100×5, 10 s", ours, peer)


def every_size(bench):
    problems, records = taillard(bench, range(5, 120, 10))
    bench.warm(*makespan.generate("flow-shop,n=20,m=20"), "auto")
    ours = [bench.ours(problem, "auto", 10) for problem in problems]
    # Beyond this size, the peer's model takes longer to build than it may run.
    peer = [bench.peer(problem, peer_model, 10) for problem in problems if problem.num_jobs <= 100]
    line = gap_line("", ours[: len(peer)], peer, records[: len(peer)])
    return Line(
        f"`auto`, {len(problems)} Taillard instances, one of each size, 10 s",
        gap_text(ours, records),
        f"up to 100 jobs: {line.peer}",
        line.ratio,
    )


ROWS = {
    "flow-shop-kise": kise,
    "flow-shop-three": three_machines,
    "flow-shop-proofs": proofs,
    "flow-shop-taillard": every_size,
}
