"""Writing the proof of a certificate, as docs/certificates.md defines it."""

from typing import IO

from makespan.heuristics.learning.findings import NO_SCHEDULE
from makespan.heuristics.learning.proving.easy import EasyProof
from makespan.heuristics.learning.proving.transcript import transcribe
from makespan.heuristics.learning.solving import Closer
from makespan.models.errors import Declined, Infeasible
from makespan.models.problems.general import General
from makespan.models.runs.run import Run


def prove(problem: General, run: Run, out: IO[str]) -> None:
    """Search as long as the run allows, and write the lines from the claim to `end`.

    The proof is always whole. The run gets the schedules that are found, and the claim as its
    bound, or as `Infeasible` once that is written.
    """
    easy, closer = EasyProof(problem), None
    if easy.bound is not None:
        run.prove(easy.bound)
        try:
            if not run.finished:
                closer = Closer(problem, logging=True)
                closer.close(run)
        except Infeasible:
            pass
        except Declined as reason:
            run.remark(f"only an easy bound is certified: {reason}")
    found, bound = closer.findings.refutation if closer else None, easy.bound
    if closer and found and (found.bound is None or found.bound > (bound or 0)):
        bound, lines = found.bound, transcribe(closer.findings.layout.encoding, found)
    else:
        lines = easy.lines()
    out.write("infeasible\n" if bound is None else f"bound {bound}\n")
    for text in lines:
        out.write(text)
    out.write("end\n")
    if bound is None:
        raise Infeasible(NO_SCHEDULE)
