"""The papers' experiments. Each module is a script that prints the paper's figures beside ours."""

from concurrent.futures import ThreadPoolExecutor

import makespan
from makespan.models.runs.cores import usable_cores


def table(title, header, rows):
    print(f"\n{title} (paper / ours)\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def solve_each(problems, method, seconds, **options):
    """On one core each, and with its place in the list as its seed."""

    def solve(seed, problem):
        return makespan.solve(problem, method, seconds, 1, seed, **options)

    makespan.solve(problems[0], method, 0.1, 1)  # compile first
    with ThreadPoolExecutor(usable_cores()) as threads:
        return list(threads.map(solve, range(len(problems)), problems))
