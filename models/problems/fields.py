"""Taking values out of JSON documents and constructor arguments, with messages that name them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from makespan.models.errors import InputError, brief, unknown
from makespan.models.problems.sizes import limit_steps
from makespan.models.problems.times import Column, whole

FORMAT_VERSION = 1


def record(
    value: object, place: str, required: Sequence[str], optional: Sequence[str] = ()
) -> dict[str, Any]:
    """A JSON object that has the required keys and no unknown one."""
    prefix = f"{place}: " if place else ""
    if not isinstance(value, dict):
        wanted = ", ".join(required or optional)
        raise InputError(f"{prefix}expected an object with {wanted}, found {brief(value)}")
    for key in value:
        if key not in required and key not in optional:
            raise InputError(f"{prefix}{unknown('key', key, [*required, *optional])}")
    for key in required:
        if key not in value:
            raise InputError(f"{prefix}the key {key!r} is missing")
    return value


def job_records(
    document: dict[str, Any],
    required: Sequence[str],
    optional: Sequence[str] = (),
    *,
    beside: Sequence[str] = (),
) -> list[dict[str, Any]]:
    """The jobs of a problem document, which may have the keys `beside` at its top too."""
    check_version(document)
    record(document, "", ["jobs"], ["problem", "version", "name", *beside])
    jobs = listed(document["jobs"], "jobs")
    optional = [*optional, "name"]
    return [record(job, f"jobs[{index}]", required, optional) for index, job in enumerate(jobs)]


def naming(document: dict[str, Any]) -> dict[str, Any]:
    """The `name` and `job_names` arguments of a document that `job_records` has passed."""
    return {"name": document.get("name"), "job_names": [j.get("name") for j in document["jobs"]]}


def check_version(document: dict[str, Any]) -> None:
    version = whole(document.get("version", FORMAT_VERSION), "version", least=1)
    if version > FORMAT_VERSION:
        raise InputError(
            f"version: this is format version {brief(version)}, and this release reads up to "
            f"version {FORMAT_VERSION}; upgrade makespan"
        )


def listed(value: Any, place: str) -> Any:
    """A list, a tuple or an array as it is, and any other iterable but text as a list."""
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim):
        return value
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | np.ndarray):
        return list(value)
    raise InputError(f"{place}: expected a list, found {brief(value)}")


def text(value: object, place: str) -> str | None:
    """An optional name."""
    if value is None:
        return None
    if not isinstance(value, str):
        raise InputError(f"{place}: expected text in quotes, found {brief(value)}")
    return str(value)


def truth(value: object, place: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{place}: expected true or false, found {brief(value)}")
    return bool(value)


def flattened(rows: Any, width: int, place: str, meaning: str) -> Any:
    """Rows of one length, one after the other. `place` has {} for the number of a row."""
    if isinstance(rows, np.ndarray) and rows.shape[1:] == (width,):
        return rows.ravel()
    flat: list[Any] = []
    for index, given in enumerate(rows):
        row = listed(given, place.format(index))
        if len(row) != width:
            raise InputError(
                f"{place.format(index)}: expected a row of length {width} ({meaning}), "
                f"found {len(row)}"
            )
        flat.extend(row)
    return flat


def job_columns(rows: Any, columns: dict[str, Any], required: Sequence[str]) -> dict[str, Any]:
    """The jobs' values by field, from either rows or columns. A column not given holds zeros."""
    given = {key: listed(values, key) for key, values in columns.items() if values is not None}
    if rows is not None and not given:
        flat = flattened(listed(rows, "jobs"), len(columns), "jobs[{}]", ", ".join(columns))
        given = {key: flat[index :: len(columns)] for index, key in enumerate(columns)}
    elif rows is not None or not given.keys() >= set(required):
        raise InputError(f"give either rows of ({', '.join(columns)}) or those columns by name")
    count = len(given[required[0]])
    limit_steps(count, "jobs")
    for key, values in given.items():
        if len(values) != count:
            raise InputError(f"{key}: expected one for each of {count} jobs, found {len(values)}")
    return {key: given.get(key, np.zeros(count, np.int64)) for key in columns}


def time_column(columns: dict[str, Any], key: str, *, signed: bool) -> Column:
    return Column(columns[key], lambda job: f"jobs[{job}].{key}", signed)
