"""`make soak`: hold every method against brute force on fresh seeds, and print the count."""

import argparse
import math
import secrets
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from makespan.methods import METHODS
from makespan.models.display import text_table
from makespan.models.runs.cores import usable_cores
from tests.soak.soaking import soak

OUTCOMES = ("proved", "open", "slow", "wrong", "declined")


def main():
    parser = argparse.ArgumentParser("make soak ARGS=", description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="without compilation")
    parser.add_argument("--cases", type=int, default=math.inf, help="stop after so many")
    parser.add_argument("--workers", type=int, default=usable_cores())
    parser.add_argument("--seed", type=int, default=secrets.randbelow(10**9))
    parser.add_argument("--kind", action="append", choices=METHODS)
    parser.add_argument("--method", action="append")
    options = parser.parse_args()
    methods = [
        method
        for kind in options.kind or METHODS
        for name, method in METHODS[kind].items()
        if name in (options.method or [name])
    ]
    if not methods:
        parser.error("there is no such method")

    print(f"seed {options.seed}, {len(methods)} methods", flush=True)
    work = partial(
        soak,
        methods,
        seconds=options.seconds,
        cases=options.cases / options.workers,
        tell=partial(print, flush=True),
    )
    with ProcessPoolExecutor(options.workers) as pool:
        seeds = [f"{options.seed} {worker}" for worker in range(options.workers)]
        counts = sum(pool.map(work, seeds), Counter())
    rows = [[*m[:2], *(f"{counts[*m[:2], outcome]:,}" for outcome in OUTCOMES)] for m in methods]
    print(text_table([["kind", "method", *OUTCOMES], *rows]))
    total = {o: sum(count for key, count in counts.items() if key[2] == o) for o in OUTCOMES}
    cases = counts.total() - total["declined"]
    print(f"{cases:,} cases, {total['wrong']:,} wrong, {total['slow']:,} slow")
    return total["wrong"] > 0


if __name__ == "__main__":
    raise SystemExit(main())
