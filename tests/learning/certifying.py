"""Proofs of the engine, put before the checker of certificates."""

import io
from contextlib import suppress

import makespan
from makespan.heuristics.learning.proving import prove
from makespan.models.errors import Infeasible
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run


def certified(problem, path, seconds=60, workers=1, iterations=None):
    run, proof = Run(Limits(seconds=seconds, workers=workers, iterations=iterations)), io.StringIO()
    with suppress(Infeasible):
        prove(problem, run, proof)
    rows = (f"row {r.job} {r.step} {r.mode} {r.start} {r.end}\n" for r in run.schedule or ())
    path.write_text(f"makespan certificate 1\n{''.join(rows)}{proof.getvalue()}")
    verdict = makespan.certify(problem, path)
    assert verdict.valid, (verdict.reason, problem.to_dict())
    assert verdict.status == "infeasible" or verdict.bound == run.bound
    return verdict
