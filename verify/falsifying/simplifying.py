"""Shrinking a counterexample through its JSON: fewer jobs, fewer features, smaller numbers."""

import json
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from typing import Any

from makespan.models.errors import InputError
from makespan.models.problems import Problem

Document = dict[str, Any]
Path = tuple[Any, ...]
Edit = Callable[[], Document]

_TIMES = (
    "release", "duration", "durations", "tail", "due", "period", "setups", "deadline", "max_wait",
    "earliest", "latest", "min", "max", "calendar", "closed", "cost",
)  # fmt: skip
_LOWERINGS: tuple[Callable[[int], int], ...] = (
    lambda number: 0,
    lambda number: min(abs(number), 1),
    lambda number: int(number / 2),
    lambda number: number - (number > 0) + (number < 0),
)


def shrink(problem: Problem, still_fails: Callable[[Problem], bool]) -> Problem:
    """Make every edit that keeps the failure, until none does."""
    seen, before, size = set(), None, complexity(problem)

    def succeeds(edit: Edit) -> bool:
        nonlocal problem, size
        if (text := json.dumps(document := edit())) in seen:
            return False
        seen.add(text)
        try:
            candidate = type(problem).from_dict(document)
        except InputError:
            return False
        if (smaller := complexity(candidate)) >= size or not still_fails(candidate):
            return False
        problem, size = candidate, smaller
        return True

    while problem is not before:
        before = problem
        for edits_of in (_fewer_jobs, _fewer_features, _fewer_parts, _shorter, _smaller_numbers):
            edits, place = list(edits_of(problem.to_dict())), 0
            while place < len(edits):
                if succeeds(edits[place]):
                    edits = list(edits_of(problem.to_dict()))
                else:
                    place += 1
    return problem


def complexity(problem: Problem) -> tuple[int, ...]:
    values = [value for _, value in _walk(problem.to_dict()) if value != "makespan"]
    total = sum(abs(value) for value in values if isinstance(value, int))
    return problem.num_jobs, problem.num_steps, len(values), total


def retimed(
    problem: Problem, change: Callable[[int], int], keys: Collection[str] = _TIMES
) -> Problem:
    """The problem with a change to the times under these keys of its JSON."""
    return type(problem).from_dict(_retimed(problem.to_dict(), change, keys))


def with_jobs(document: Document, order: Sequence[int]) -> Document:
    """With these of its jobs, in this order. Links to the others are dropped."""
    new = {job: place for place, job in enumerate(order)}
    jobs = [dict(document["jobs"][job]) for job in order]
    for job in jobs:
        if "successors" in job:
            job["successors"] = [new[later] for later in job["successors"] if later in new]
    changed = {**document, "jobs": jobs}
    if isinstance(setups := document.get("setups"), list):
        changed["setups"] = [[setups[i][j] for j in order] for i in order]
    return _relinked(changed, lambda job, step: (new[job], step) if job in new else None)


def _relinked(document: Document, moved: Callable[[int, int], Path | None]) -> Document:
    if "lags" not in document:
        return document
    lags = [lag | {end: moved(*lag[end]) for end in ("from", "to")} for lag in document["lags"]]
    return {**document, "lags": [lag for lag in lags if lag["from"] and lag["to"]]}


def _fewer_jobs(document: Document) -> Iterator[Edit]:
    jobs = range(len(document["jobs"]))
    size = len(jobs)
    while size := size // 2:
        for first in jobs[::size]:
            yield partial(with_jobs, document, [*jobs[:first], *jobs[first + size :]])


def _fewer_features(document: Document) -> Iterator[Edit]:
    """Without a key, wherever it stands, and without a whole machine or resource."""
    for keys in (["resources", "demands"], *([key] for key in _keys(document))):
        yield partial(_without_keys, document, keys)
    for index in range(len(document.get("resources", ()))):
        yield partial(_without_column, document, ("resources", "demands"), index)
    for index in range(len(document["jobs"][0].get("durations", ()))):
        yield partial(_without_column, document, ("durations",), index)
    if isinstance(machines := document.get("machines"), list):
        yield from (partial(_without_machine, document, index) for index in range(len(machines)))


def _fewer_parts(document: Document) -> Iterator[Edit]:
    for path, _ in _walk(document):
        if path[0] == "jobs" and len(path) == 4 and path[2] == "steps":
            yield partial(_without_step, document, path[1], path[3])
        elif path[0] != "jobs" or len(path) > 2:
            yield partial(_replaced, document, path, None)


def _shorter(document: Document) -> Iterator[Edit]:
    """Many times at once, where lowering one alone would mend the failure."""
    for keys in (_TIMES, *([key] for key in _keys(document) if key in _TIMES)):
        yield from (partial(_retimed, document, lower, keys) for lower in _LOWERINGS)


def _smaller_numbers(document: Document) -> Iterator[Edit]:
    for path, value in _walk(document):
        if type(value) is int:
            for lower in dict.fromkeys(lowering(value) for lowering in _LOWERINGS):
                if lower != value:
                    yield partial(_replaced, document, path, lower)


def _walk(value: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    """Everything inside the value, with the keys that lead to it."""
    if isinstance(value, dict | list):
        for key, part in value.items() if isinstance(value, dict) else enumerate(value):
            if key not in ("version", "problem"):
                yield (*path, key), part
                yield from _walk(part, (*path, key))


def _keys(document: Document) -> list[str]:
    return list(dict.fromkeys(path[-1] for path, _ in _walk(document) if isinstance(path[-1], str)))


def _replaced(value: Any, path: Path, new: object) -> Any:
    """A copy with another value at the end of the path, or with none."""
    copy, key = value.copy(), path[0]
    if path[1:]:
        copy[key] = _replaced(value[key], path[1:], new)
    elif new is None:
        del copy[key]
    else:
        copy[key] = new
    return copy


def _mapped(value: Any, keys: Collection[str], change: Callable[[str, Any], Any]) -> Any:
    """A copy with a change to what stands under the keys. What becomes None is left out."""
    if isinstance(value, list):
        return [_mapped(part, keys, change) for part in value]
    if not isinstance(value, dict):
        return value
    parts = {k: change(k, v) if k in keys else _mapped(v, keys, change) for k, v in value.items()}
    return {key: part for key, part in parts.items() if part is not None}


def _without_keys(document: Document, keys: Collection[str]) -> Any:
    return _mapped(document, keys, lambda *_: None)


def _without_column(document: Document, keys: Collection[str], index: int) -> Any:
    return _mapped(document, keys, lambda _, row: row[:index] + row[index + 1 :])


def _without_machine(document: Document, index: int) -> Any:
    rest = _without_column(document, ["machines"], index)
    return _mapped(rest, ["machine"], lambda _, m: None if m == index else m - (m > index))


def _without_step(document: Document, job: int, step: int) -> Document:
    return _relinked(
        _replaced(document, ("jobs", job, "steps", step), None),
        lambda j, k: None if (j, k) == (job, step) else (j, k - (j == job and k > step)),
    )


def _retimed(document: Document, change: Callable[[int], int], keys: Collection[str]) -> Any:
    def changed(key: str, value: Any) -> Any:
        if key == "calendar":
            return [[change(length), level] for length, level in value]
        return [changed(key, part) for part in value] if isinstance(value, list) else change(value)

    timeless = _without_keys(document, ["objective"])  # where "cost" is a weight
    return document | _mapped(timeless, keys, changed)
