"""The weighted terms of an objective, from the ways in which users give them."""

from collections.abc import Mapping

from makespan.models.errors import InputError, brief, located, unknown
from makespan.models.problems.general.parts import DUE_TERMS, TERMS
from makespan.models.problems.sizes import MAX_WEIGHT
from makespan.models.problems.times import whole

Objective = str | Mapping[str, int]


def weights_of(objective: object, has_due_times: bool) -> tuple[tuple[str, int], ...]:
    """The terms with a weight above 0, in the order of `TERMS`."""
    weights: dict[str, int] = {}
    with located("objective"):
        for given, weight in _pairs(objective):
            term = str(given).replace("_", "-")
            if term not in TERMS:
                raise unknown("term", given, TERMS)
            if term in weights:
                raise InputError(f"the term {term} is given twice")
            weights[term] = checked_weight(weight, term)
            if weights[term] and term in DUE_TERMS and not has_due_times:
                raise InputError(f"{term} needs due times, and no job has one")
    return tuple((term, weights[term]) for term in TERMS if weights.get(term))


def checked_weight(value: object, place: str) -> int:
    if (weight := whole(value, place)) > MAX_WEIGHT:
        raise InputError(f"{place}: a weight must be at most {MAX_WEIGHT:,}, found {brief(value)}")
    return weight


def _pairs(objective: object) -> list[tuple[object, object]]:
    if isinstance(objective, Mapping) and objective:
        return list(objective.items())
    if not isinstance(objective, str):
        found = "none" if isinstance(objective, Mapping) else brief(objective)
        raise InputError(f"expected a term, or terms with their weights, found {found}")
    pairs: list[tuple[object, object]] = []
    for part in objective.split(","):
        term, equals, weight = map(str.strip, part.partition("="))
        if equals and not (weight.isascii() and weight.isdigit() and len(weight) < 30):
            raise InputError(f"{term}: expected a whole weight of 0 or more, found {brief(weight)}")
        pairs.append((term, int(weight) if equals else 1))
    return pairs
