"""Projects, on one instance from each class of PSPLIB."""

import makespan
from benchmarks.protocol import Bench, Line, gap_line, in_fresh_process, proof_line


def peer_model(problem):
    from pyjobshop import Model

    model = Model()
    resources = [model.add_renewable(resource.capacity) for resource in problem.resources]
    tasks = [model.add_task() for _ in range(problem.num_jobs)]
    for job, task in enumerate(tasks):
        model.add_mode(task, resources, int(problem.duration[job]), problem.demands[job].tolist())
        for successor in problem.successors[job]:
            model.add_end_before_start(task, tasks[successor])
    return model


def psplib(bench, name):
    """The problems, and their records."""
    problems = bench.sample(bench.read(f"project/{name}/*.sm").values())
    return problems, [bench.records[problem.name] for problem in problems]


def prove_all(bench, problems):
    bench.warm(max(problems, key=lambda problem: problem.demands.sum()), "bnb")
    return [bench.ours(problem, "bnb", 10) for problem in problems]


def j30(bench):
    problems, records = psplib(bench, "j30")
    ours, memory = in_fresh_process(prove_all, bench, problems)
    assert all(o.bound <= best <= o.objective for o, best in zip(ours, records, strict=True))
    peer = [bench.peer(problem, peer_model, 10) for problem in problems]
    line = proof_line(f"`bnb`, {len(problems)} of j30, 10 s", ours, peer)
    return line._replace(ours=f"{line.ours}, {memory:.0f} MB")


def against_peer(bench, name, method):
    problems, records = psplib(bench, name)
    bench.warm(*makespan.generate("project,n=30,slack=0.1"), method)
    ours = [bench.ours(problem, method, 5) for problem in problems]
    peer = [bench.peer(problem, peer_model, 5) for problem in problems]
    return gap_line(f"`{method}`, {len(problems)} of {name}, 5 s", ours, peer, records)


def largest(bench):
    texts = []
    for shape in ("arcs=1.5,slack=0.2", "arcs=6,slack=0.05"):
        (problem,) = makespan.generate(f"project,n=10000,{shape}")
        bench.warm(problem, "auto")
        ours, memory = in_fresh_process(Bench.ours, bench, problem, "auto", 9)
        above = 100 * (ours.objective / ours.bound - 1)
        texts.append(f"{above:.0f}% above its bound in {ours.seconds:.1f} s and {memory:.0f} MB")
    return Line("`auto`, 10,000 jobs, 9 s: a loose project; a tight one", "; ".join(texts))


ROWS = {
    "project-j30": j30,
    "project-j60": lambda bench: against_peer(bench, "j60", "auto"),
    "project-j120": lambda bench: against_peer(bench, "j120", "ga"),
    "project-largest": largest,
}
