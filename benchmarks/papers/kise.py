"""Kise (1994): Carlier's search in section 3.5, and the flow shop's tables 2 and 3."""

from statistics import mean

import makespan
from benchmarks.papers import solve_each, table
from benchmarks.single_machine import SPREADS

SECONDS = 0.3
IMPROVEMENTS = (77, 22, 1, 0)  # percent with 0, 1, 2 and more
SOLVED = {  # percent, for 10 and 20 jobs, 30 and 40, and so on
    "A": (92, 90, 98, 92, 97, 97, 93, 98, 98, 98),
    "A1": (90, 87, 98, 88, 93, 95, 92, 97, 92, 95),
    "A2": (92, 85, 92, 90, 97, 95, 93, 95, 88, 88),
    "A3": (83, 62, 52, 53, 62, 63, 52, 48, 53, 37),
    "A*": (98, 98, 100, 100, 100, 100, 100, 100, 100, 100),
}


def one_machine():
    problems = makespan.generate(f"carlier,n=50..1000:50,k={SPREADS}")
    rows = []
    for method in ("carlier,mirror=false,windows=false", "carlier"):
        runs = solve_each(problems, method, 1)
        solved = sum(run.status == "optimal" for run in runs)
        rows.append(
            [f"`{method}`", f"999 / {solved:,}", f"{max(r.stats['nodes'] for r in runs):,}"]
        )
    table("Section 3.5", ["method", "solved of 1,000", "most nodes"], rows)


def flow_shop():
    problems = makespan.generate("kise,n=10..200:10,count=30")
    runs = {name: solve_each(problems, f"kise-bnb,variant={name}", SECONDS) for name in SOLVED}
    counts = [min(run.stats["improvements"], 3) for run in runs["A"] if run.stats["complete"]]
    shares = [
        f"{p} / {100 * counts.count(k) / len(counts):.0f}" for k, p in enumerate(IMPROVEMENTS)
    ]
    table("Table 2: % by improvements on `fuzzy`", ["0", "1", "2", "3 or more"], [shares])

    def row(label, first, last):
        cells = []
        for name, paper in SOLVED.items():
            ours = 100 * mean(run.stats["complete"] for run in runs[name][60 * first : 60 * last])
            cells.append(f"{mean(paper[first:last]):.0f} / {ours:.0f}")
        return label, *cells

    rows = [row(f"{20 * k + 10}, {20 * k + 20}", k, k + 1) for k in range(10)]
    table("Table 3: % solved", ["jobs", *SOLVED], [*rows, row("all", 0, 10)])


if __name__ == "__main__":
    one_machine()
    flow_shop()
