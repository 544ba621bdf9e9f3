"""A method's options are the keyword-only parameters of its `solve`, read from their types."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

from makespan.models.errors import InputError, brief, unknown

_TRUTHS = {
    **dict.fromkeys(("true", "yes", "on", "1"), True),
    **dict.fromkeys(("false", "no", "off", "0"), False),
}


class Between(NamedTuple):
    """The range of a number, as in `Annotated[int, Between(2, 100)]`."""

    low: float
    high: float


class Option(NamedTuple):
    name: str
    kind: Any
    default: object
    within: Between | None

    def parse(self, text: str) -> object:
        if get_origin(self.kind) is Literal:
            choices = {str(choice).lower(): choice for choice in get_args(self.kind)}
            if text.lower() not in choices:
                raise unknown(self.name, text, map(str, choices.values()))
            return choices[text.lower()]
        try:
            value = _TRUTHS[text.lower()] if self.kind is bool else self.kind(text)
            if self.within is None or self.within.low <= value <= self.within.high:
                return value
        except (KeyError, ValueError):
            pass
        raise InputError(f"option {self.name}: expected {self.values}, found {brief(text)}")

    @property
    def required(self) -> bool:
        return self.default is inspect.Parameter.empty

    @property
    def values(self) -> str:
        """What the option takes, in a few words."""
        if get_origin(self.kind) is Literal:
            return "|".join(map(str, get_args(self.kind)))
        words = {bool: "true|false", int: "a whole number", float: "a number", str: "a name"}
        span = f" from {self.within.low} to {self.within.high}" if self.within else ""
        return words[self.kind] + span


@cache
def options_of(function: Callable[..., object]) -> dict[str, Option]:
    options = {}
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY:
            kind, within = parameter.annotation, None
            if type(None) in get_args(kind):
                kind = get_args(kind)[0]
            if get_origin(kind) is Annotated:
                kind, within = get_args(kind)
            options[parameter.name] = Option(parameter.name, kind, parameter.default, within)
    return options


def split_spec(spec: str) -> tuple[str, dict[str, str]]:
    """The name and the options of `name,key=value,key=value`."""
    name, *parts = (part.strip() for part in spec.split(","))
    given = {}
    for part in parts:
        key, equals, value = part.partition("=")
        key = key.strip().replace("-", "_")
        if not equals or not key:
            raise InputError(f"{name}: expected option=value after a comma, found {brief(part)}")
        if key in given:
            raise InputError(f"{name}: the option {key} is given twice")
        given[key] = value.strip()
    return name, given


def parse_options(function: Callable[..., object], given: dict[str, str]) -> dict[str, object]:
    options = options_of(function)
    for key in given:
        if key not in options:
            raise unknown("option", key, options)
    return {key: options[key].parse(text) for key, text in given.items()}
