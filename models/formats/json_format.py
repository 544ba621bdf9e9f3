"""The package's own JSON."""

import json
import re
from decimal import Decimal
from typing import Any

from makespan.models.errors import InputError, brief
from makespan.models.problems import KINDS, Problem, class_of
from makespan.models.problems.sizes import MAX_MODES, MAX_STEPS, limit_steps


def recognises(text: str) -> bool:
    return bool(re.match(r'\s*(\{|\[\s*([\[\]{"]|-?\d[\d.\s]*[,\]]))', text))


def parse(text: str) -> Any:
    """Any JSON document, with decimals kept exact."""
    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {error.msg.lower()}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise InputError("the JSON holds a number that is far too large") from None


def read_problem(text: str, kind: str | None) -> Problem:
    # Counting is far quicker than parsing, and needs no memory.
    durations = text.count('"duration":')
    if '"modes"' not in text:
        limit_steps(durations)
    elif durations > MAX_MODES:
        raise InputError(f"{durations:,} modes are past the limit of {MAX_MODES:,}")
    wide = any(f'"{key}"' in text for key in ("setups", "demands", "steps"))
    if not wide and text.count(",") > 10 * MAX_STEPS:
        raise InputError(f"the file is past the limit of {MAX_STEPS:,} steps")
    document = parse(text)
    if not isinstance(document, dict):
        raise InputError(f"expected an object with problem and jobs, found {brief(document)}")
    if "schedule" in document and "jobs" not in document:
        raise InputError("this is a schedule, and a problem is needed here")
    if "problem" not in document and kind is None:
        raise InputError(f"the key 'problem' is missing; it is one of {', '.join(KINDS)}")
    return class_of(document.get("problem", kind)).from_dict(document)


def dumps(document: dict[str, Any]) -> str:
    """A key a line, and in a list of objects or lists an item a line."""
    encode = json.JSONEncoder(ensure_ascii=False).encode

    def value(item: Any) -> str:
        if isinstance(item, list) and item and isinstance(item[0], dict | list):
            return "[\n  " + ",\n  ".join(map(encode, item)) + "\n ]"
        return encode(item)

    return "{\n" + ",\n".join(f" {encode(k)}: {value(v)}" for k, v in document.items()) + "\n}\n"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        seen = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"the key {brief(key)} stands twice in one object")
            seen.add(key)
    return found
