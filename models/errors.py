"""The package's exceptions, and the wording that their messages share."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A problem, file, schedule or option that cannot be used. The message says where and why."""


class SolverError(RuntimeError):
    """A method returned something that the checker refutes."""


class Declined(Exception):
    """Raised by a method that cannot take this instance. The message says why."""


class Infeasible(Exception):
    """Raised by a method that has proved that no schedule exists. The message says why."""


def brief(value: object) -> str:
    """Quote a user's value, cut short enough for a message."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number of more than 38 digits"
    if isinstance(value, list | tuple | dict):
        return "an object" if isinstance(value, dict) else f"a list of {len(value)}"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def unknown(what: str, given: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among the choices, with the nearest one."""
    valid = list(choices)
    nearest = difflib.get_close_matches(
        brief(given).strip("'").lower(), valid[:1000], n=1, cutoff=0.5
    )
    hint = f" (did you mean {nearest[0]!r}?)" if nearest else ""
    shown = ", ".join(valid[:30]) + (", ..." if len(valid) > 30 else "")
    listing = f"choose from {shown}" if valid else "there are none"
    return InputError(f"unknown {what} {brief(given)}{hint}; {listing}")


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a place in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
