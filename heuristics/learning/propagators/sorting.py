"""Keeping tasks in order."""

from makespan.heuristics.compiled import inline
from makespan.models.problems.times import Ints


@inline
def resort(order: Ints, first: int, end: int, keys: Ints) -> None:
    """By insertion, as the order is nearly that of the last call."""
    for at in range(first + 1, end):
        task = order[at]
        key, place = keys[task], at
        while place > first and keys[order[place - 1]] > key:
            order[place] = order[place - 1]
            place -= 1
        order[place] = task
