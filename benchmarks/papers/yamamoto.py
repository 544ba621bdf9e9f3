"""The examples of Yamamoto (1967), parts 4 to 7. The one argument is the path of ft06."""

import sys

import makespan
from benchmarks.papers import table

# Example 3: duration, demands and successors. The arcs are rebuilt from its conflict tables.
JOBS = {
    "A": (8, (5, 0, 1), "CD"),
    "B": (24, (3, 6, 3), "F"),
    "C": (32, (4, 0, 3), "EF"),
    "D": (24, (5, 1, 1), "GH"),
    "E": (16, (7, 6, 5), "GH"),
    "F": (32, (2, 5, 5), "I"),
    "G": (8, (5, 5, 0), "I"),
    "H": (24, (4, 3, 1), ""),
    "I": (16, (4, 0, 2), ""),
}
CAPACITIES = (8, 6, 6)
SHIFTS = [
    makespan.Resource(calendar=[(16, capacity + 2), (8, capacity)]) for capacity in CAPACITIES
]
ARCS = "B→D, C→D, D→E, F→E, G→H"


def example(resources):
    durations, demands, successors = zip(*JOBS.values(), strict=True)
    return makespan.Project(durations, demands, resources, map(list, successors), job_names=[*JOBS])


def added_arcs(result):
    names = result.problem.job_names
    return ", ".join(f"{names[arc.before]}→{names[arc.after]}" for arc in result.plan.arcs)


def row(name, problem, paper):
    one_pass, search = (makespan.solve(problem, m) for m in ("order-pairs", "yamamoto-bnb"))
    conflicts = one_pass.plan.num_conflicts
    return (
        name,
        f"{paper[0]} / {one_pass.objective}",
        f"{paper[1]} / {conflicts}",
        (f"{paper[2]} / {search.objective}, {search.status}"),
    )


if __name__ == "__main__":
    rows = [
        row("example 3", example(CAPACITIES), (120, 5, 120)),
        row("example 3 with shifts", example(SHIFTS), (120, 6, "none")),
        row("example 2, which is ft06", makespan.read(sys.argv[1]), (55, 25, 55)),
    ]
    table("Examples", ["problem", "rule A", "conflicts", "branch and bound"], rows)
    planned = makespan.solve(example(CAPACITIES), "order-pairs")
    print(f"\nArcs of example 3: {ARCS} / {added_arcs(planned)}")
