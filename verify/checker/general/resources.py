"""The rules of resources: a renewable's capacity at every moment, and a budget in all."""

from makespan.models.problems import General
from makespan.verify.checker.capacity import Load, Supply
from makespan.verify.checker.general.placing import Placed
from makespan.verify.checker.inspection import Inspection


def inspect(problem: General, inspection: Inspection, placed: list[Placed]) -> None:
    users = [step for step in placed if any(step.mode.demands)]
    demands = {step.span[:2]: step.mode.demands for step in users}
    load = Load(inspection, (row for step in users if step.mode.duration for row in step.pieces))

    def renewable(index: int) -> None:
        """Its closed stretches are held against each piece already."""
        resource = problem.resources[index]
        supply = Supply(resource.calendar or [(1, resource.capacity or 0)], resource.repeat)
        load.within(supply, problem.resource_label(index), lambda row: demands[row[:2]][index])

    for index, resource in enumerate(problem.resources):
        if resource.budget is None:
            renewable(index)
        elif (spent := sum(step.mode.demands[index] for step in users)) > resource.budget:
            message = (
                f"{problem.resource_label(index)} has a budget of {resource.budget}, "
                f"but the chosen modes use {spent}"
            )
            spenders = [step.span.job for step in users if step.mode.demands[index]]
            inspection.report("budget", message, spenders)
