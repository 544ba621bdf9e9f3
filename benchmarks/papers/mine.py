"""Tables 4 and 5 of Mine, Ibaraki and Kise (1974): what each theorem cuts, and what stays open."""

from statistics import mean

import makespan
from benchmarks.papers import solve_each, table

COUNT, SECONDS = 20, 1
SOLVED = {  # by type and size: subproblems, and the percent of all orders cut by each theorem
    (1, 10): (1.4, 1.33, 42, 6.22, 30, 2.45),
    (1, 20): (1, 32, 25, 1, 1, 8),
    (1, 30): (1, 17.3, 0, 0.66, 0, 4.66),
    (1, 40): (1.2, 0, 20, 0, 0, 1.5),
    (1, 50): (1.2, 0, 0, 0, 0, 1.6),
    (2, 10): (1.8, 0, 0, 0.0278, 0, 4.47),
    (2, 20): (2.6, 3, 0, 0.105, 10, 2.44),
    (2, 30): (1.8, 0, 0, 0, 0, 1.38),
    (2, 40): (2.6, 0, 0, 0, 0, 0.0264),
    (2, 50): (2.6, 0, 0, 0, 0, 0.0246),
    (3, 10): (16.2, 0, 0, 0, 20, 0),
    (3, 20): (33.4, 0, 0, 0, 0, 0),
}
OPEN = {30: (80, 6.8), 40: (80, 3.9), 50: (100, 5.1)}  # percent unsolved, and above the bound


def runs(kind, n):
    return solve_each(
        makespan.generate(f"mine,n={n},type={kind},count={COUNT}"), "mine-bnb", SECONDS
    )


def solved_row(kind, n):
    solved = [run.stats for run in runs(kind, n) if run.status == "optimal"]
    ours = [mean(stats["nodes"] for stats in solved)]
    ours += [100 * mean(stats[f"cut_by_theorem{k}"] for stats in solved) for k in range(1, 6)]
    cells = (f"{a:.1f} / {b:,.1f}" for a, b in zip(SOLVED[kind, n], ours, strict=True))
    return kind, n, f"100 / {100 * len(solved) // COUNT}", *cells


def open_row(n):
    left = [run for run in runs(3, n) if run.status != "optimal"]
    above = mean(100 * (run.objective / run.bound - 1) for run in left) if left else 0
    return n, f"{OPEN[n][0]} / {100 * len(left) // COUNT}", f"{OPEN[n][1]} / {above:.1f}"


if __name__ == "__main__":
    header = ["type", "jobs", "% solved", "subproblems", *(f"theorem {k}" for k in range(1, 6))]
    table("Table 4", header, (solved_row(*key) for key in SOLVED))
    table("Table 5: type 3", ["jobs", "% unsolved", "their % above the bound"], map(open_row, OPEN))
