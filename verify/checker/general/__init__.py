"""The rules of the general problem."""

from makespan.models.problems import General
from makespan.verify.checker.general import machines, resources, terms, timing
from makespan.verify.checker.general.openness import Openness
from makespan.verify.checker.general.placing import place_steps
from makespan.verify.checker.inspection import Inspection


def inspect(problem: General, inspection: Inspection) -> int:
    """Report every violation, and return the objective."""
    openness = Openness(problem)
    by_job = place_steps(problem, inspection, openness)
    placed = [step for steps in by_job for step in steps if step is not None]
    timing.inspect(problem, inspection, by_job)
    setup_time = machines.inspect(problem, inspection, openness, placed)
    resources.inspect(problem, inspection, placed)
    inspection.terms = terms.values(problem, placed, setup_time)
    return sum(weight * inspection.terms[term] for term, weight in problem.objective.items())
