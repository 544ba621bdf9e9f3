"""`makespan methods`."""

from typing import Annotated, Any

import typer

from makespan.cli import options
from makespan.cli.output import say, say_json, say_table
from makespan.methods import METHODS, Method
from makespan.models.problems import class_of
from makespan.models.runs.options import options_of


def methods(
    kind: Annotated[str | None, typer.Argument(help="One kind of problem.  [default: all]")] = None,
    as_json: options.AsJson = False,
) -> None:
    """List the methods, with their options."""
    kinds = list(METHODS) if kind is None else [class_of(kind).kind]
    described = [_describe(method) for kind in kinds for method in METHODS[kind].values()]
    if as_json:
        say_json({"methods": described})
        return
    for kind in kinds:
        rows = []
        for method in described:
            if method["problem"] == kind:
                rows.append([f"  {method['name']}", method["family"], method["summary"]])
                rows.extend(["", "", _line(option)] for option in method["options"])
        say(kind)
        say_table(rows)
        say()


def _describe(method: Method) -> dict[str, Any]:
    return {
        "problem": method.kind,
        "name": method.name,
        "family": method.family,
        "summary": method.summary,
        "options": [
            {"name": option.name, "values": option.values, "default": option.default}
            for option in options_of(method.load()).values()
        ],
    }


def _line(option: dict[str, Any]) -> str:
    default = option["default"]
    shown = (
        "by size"
        if default is None
        else str(default).lower()
        if isinstance(default, bool)
        else default
    )
    return f"  {option['name']}: {option['values']} (default: {shown})"
