"""A certificate of the flow's bound: the prices of its assignment (docs/certificates.md)."""

from typing import IO

import numpy as np

from makespan.heuristics.periodic_jit.assignment import least_cost_flow
from makespan.heuristics.periodic_jit.network import first_periods, machines_in_use
from makespan.models.errors import Declined
from makespan.models.problems import PeriodicJit
from makespan.models.runs.run import Run


def prove(problem: PeriodicJit, run: Run, out: IO[str]) -> None:
    if (flow := least_cost_flow(problem, run)) is None:
        raise Declined("the run ended before the flow had its prices")
    jobs, price = problem.num_jobs, flow.assignment.price
    bound = max(int(first_periods(problem).max()) + 1, -(-flow.total // machines_in_use(problem)))
    prices = price[:jobs] - np.max(price[jobs:])  # a path may end in any depot, at no cost
    out.write(f"bound {bound}\nprices {' '.join(map(str, prices.tolist()))}\nend\n")
