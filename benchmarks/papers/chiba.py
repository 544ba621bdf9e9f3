"""Tables 1 to 3 of Chiba and Hiraishi: the flow's cycles, and the heuristic against the optimum."""

import argparse
from statistics import mean, pvariance

import makespan
from benchmarks.papers import table

NO_CYCLE = {5: 35, 10: 21, 20: 5, 40: 4, 80: 5, 160: 2, 320: 0}  # percent
CYCLES = {  # most, mean, variance
    100: (8, 3.56, 2.4264),
    200: (10, 4.08, 3.1136),
    400: (12, 4.57, 4.8051),
    800: (12, 5.14, 4.3804),
    1600: (11, 5.8, 4.46),
}
RATIOS = {  # worst, mean, variance
    3: (1, 1, 0),
    4: (1.5, 1.00978, 0.00300402),
    5: (1.33333, 1.01522, 0.00366418),
    6: (1.5, 1.01932, 0.00393428),
    7: (1.4, 1.0224, 0.00393347),
    8: (1.4, 1.02461, 0.00370951),
    9: (1.4, 1.0237, 0.00326279),
    10: (1.4, 1.02431, 0.00301326),
}


def flows(n, count):
    """An instance at a time, as a hundred of the largest would fill the memory."""
    for seed in range(count):
        yield makespan.solve(*makespan.generate(f"chiba,n={n}", seed), "flow", None, 1)


def optimum(flow):
    if flow.status == "optimal":
        return flow.objective
    return makespan.solve(flow.problem, "bnb", None, 1).objective


def beside(paper, sample, places):
    """The largest value, the mean and the variance."""
    ours = max(sample), mean(sample), pvariance(sample)
    return [f"{a:.{k}f} / {b:.{k}f}" for a, b, k in zip(paper, ours, places, strict=True)]


def no_cycle_row(n):
    return n, f"{NO_CYCLE[n]} / {sum(not flow.stats['cycles'] for flow in flows(n, 100))}"


def cycles_row(n):
    return n, *beside(CYCLES[n], [flow.stats["cycles"] for flow in flows(n, 100)], (0, 2, 2))


def ratio_row(n, trials):
    runs = [(flow.objective / optimum(flow), flow.stats["cycles"]) for flow in flows(n, trials)]
    with_cycle = [ratio for ratio, cycles in runs if cycles] or [1]
    return n, *beside(RATIOS[n], [r for r, _ in runs], (2, 4, 4)), f"{mean(with_cycle):.4f}"


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.papers.chiba", description=__doc__)
    parser.add_argument("--trials", type=int, default=10_000, help="for each row of table 3")
    trials = parser.parse_args().trials
    table("Table 1: flows without a cycle, of 100", ["jobs", "flows"], map(no_cycle_row, NO_CYCLE))
    table(
        "Table 2: cycles in 100 flows",
        ["jobs", "most", "mean", "variance"],
        map(cycles_row, CYCLES),
    )
    table(
        f"Table 3: ratio to the optimum in {trials:,} trials",
        ["jobs", "worst", "mean", "variance", "our mean where the flow has a cycle"],
        (ratio_row(n, trials) for n in RATIOS),
    )


if __name__ == "__main__":
    main()
