"""Jobs that take one route without ever waiting are a travelling salesman's tour (Piehler 1960).

The other constraints imply all this, but a circuit bounds the makespan far better.
"""

from itertools import permutations
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from makespan.models.oracles.cpsat.general.steps import Steps

_MAX_JOBS = 200


def bound_by_tour(steps: Steps, makespan: Any) -> None:
    if not _is_no_wait_line(steps):
        return
    model, jobs = steps.model, steps.problem.num_jobs
    durations = steps.problem.mode_duration.reshape(jobs, -1)
    ends = durations.cumsum(axis=1)
    arcs, lengths = [], []
    for a, b in permutations(range(jobs + 1), 2):  # the last node is the tour's start and end
        steps.go_on()
        arcs.append((a, b, arc := model.new_bool_var("")))
        if jobs in (a, b):
            lengths.append(0 if a == jobs else int(ends[a, -1]))
        else:
            lengths.append(int(np.max(ends[a] - ends[b] + durations[b])))
            apart = steps.by_job[b][0].start - steps.by_job[a][0].start
            model.add(apart >= lengths[-1]).only_enforce_if(arc)
    model.add_circuit(arcs)
    model.add(makespan >= LinearExpr.weighted_sum([arc for _, _, arc in arcs], lengths))


def _is_no_wait_line(steps: Steps) -> bool:
    problem = steps.problem
    if not 2 < problem.num_jobs <= _MAX_JOBS or problem.job_max_wait.any():
        return False
    if any(o.when or o.pauses or not o.mode.duration for o in steps.options):
        return False
    route, *others = {tuple(task.step.modes[0].machine for task in job) for job in steps.by_job}
    return not others and None not in route
