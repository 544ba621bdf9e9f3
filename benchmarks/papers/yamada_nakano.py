"""Tables 1 and 3 of Yamada and Nakano (1997). The one argument is the folder of the job shops."""

import sys
from pathlib import Path
from statistics import mean

import makespan
from benchmarks.papers import solve_each, table

SEEDS, SECONDS = 4, 10
VARIANTS = {"LRX": "msxf-ga", "SEM": "msxf-ga,variant=LR,neighbourhood=semi-active,population=30"}
NEIGHBOURHOODS = {  # best, worst, mean
    ("ft10", "SEM"): (930, 955, 943.14),
    ("ft10", "LRX"): (930, 938, 930.89),
    ("ft20", "SEM"): (1165, 1218, 1181.64),
    ("ft20", "LRX"): (1165, 1165, 1165),
}
TOUGH = {  # optimum, best, mean
    "abz7": (656, 678, 692.5),
    "abz8": (667, 686, 703.1),
    "abz9": (678, 697, 719.6),
    "la21": (1046, 1046, 1049.9),
    "la24": (935, 935, 938.8),
    "la25": (977, 977, 979.6),
    "la27": (1235, 1235, 1253.6),
    "la29": (1152, 1166, 1181.9),
    "la38": (1196, 1196, 1198.4),
    "la40": (1222, 1224, 1227.9),
}


def makespans(name, method, seeds, optimum):
    """As in the paper, a run ends when it meets the known optimum."""
    problem = makespan.read(Path(sys.argv[1], f"{name}.txt"))
    return [run.objective for run in solve_each([problem] * seeds, method, SECONDS, target=optimum)]


def neighbourhood_row(name, variant):
    paper = NEIGHBOURHOODS[name, variant]
    found = makespans(name, VARIANTS[variant], 2 * SEEDS, paper[0])
    ours = min(found), max(found), mean(found)
    return name, variant, *(f"{a:g} / {b:g}" for a, b in zip(paper, ours, strict=True))


def tough_row(name):
    optimum, best, average = TOUGH[name]
    found = makespans(name, "msxf-ga", SEEDS, optimum)
    return name, optimum, f"{best} / {min(found)}", f"{average} / {mean(found):.1f}"


if __name__ == "__main__":
    rows = (neighbourhood_row(*key) for key in NEIGHBOURHOODS)
    table("Table 1", ["instance", "variant", "best", "worst", "mean"], rows)
    table("Table 3", ["instance", "optimum", "best", "mean"], map(tough_row, TOUGH))
