"""A function named by its file or module. Nothing of it runs until a solver needs it."""

import ast
import importlib.util
import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, reduce
from pathlib import Path
from types import ModuleType

from makespan.models.errors import InputError, located, unknown
from makespan.models.formats.files import read_bytes
from makespan.models.runs.options import split_spec


@dataclass(frozen=True)
class Source:
    path: Path
    code: bytes  # as it was when named: a study is not changed by an edit, and Dask needs no copy
    module: str | None  # if it was named as one
    function: str
    folder: str  # where its own imports are found

    def load(self) -> Callable[..., object]:
        if self.folder not in sys.path:
            sys.path.append(self.folder)
        module = importlib.import_module(self.module) if self.module else _run(self.path, self.code)
        function: Callable[..., object] = reduce(getattr, self.function.split("."), module)  # type: ignore[assignment]
        return function


def locate(spec: str) -> tuple[Source, dict[str, object]]:
    """The source, and the options as Python values."""
    parts = re.fullmatch(r"(.+?):([\w.]+)\s*(,.*)?", spec.strip())
    if parts is None:
        raise InputError(f"{spec}: expected file.py:function, module:function or exec:COMMAND")
    where, function = parts[1], parts[2]
    with located(where):
        if where.endswith(".py"):
            path = Path(where).expanduser().resolve()
            source = Source(path, read_bytes(path), None, function, str(path.parent))
        else:
            path = _module_file(where)
            code = read_bytes(path) if path.suffix == ".py" else b""
            source = Source(path, code, where, function, os.getcwd())
        _require_function(source)
    _, given = split_spec(function + (parts[3] or ""))
    return source, {key: _literal(text) for key, text in given.items()}


def _module_file(name: str) -> Path:
    sys.path.append(os.getcwd())  # a command does not look there by itself
    try:
        spec = importlib.util.find_spec(name)
    except Exception as error:  # finding a module runs its package
        raise InputError(f"the module cannot be imported: {error}") from None
    finally:
        sys.path.pop()
    if spec is None or spec.origin is None:
        raise InputError("there is no such module; a file's name must end in .py")
    return Path(spec.origin)


def _require_function(source: Source) -> None:
    try:
        tree = ast.parse(source.code)
    except (SyntaxError, ValueError) as error:
        raise InputError(f"it is not valid Python: {error}") from None
    name = source.function.split(".")[0].encode()
    if source.code and not re.search(rb"\b%s\b|import \*" % re.escape(name), source.code):
        defined = [node.name for node in tree.body if isinstance(node, ast.FunctionDef)]
        raise unknown("function", source.function, defined)


def _literal(text: str) -> object:
    with suppress(ValueError, SyntaxError):
        return ast.literal_eval(text.capitalize() if text in ("true", "false") else text)
    return text


@cache
def _run(path: Path, code: bytes) -> ModuleType:
    module = ModuleType(f"makespan_user_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses and pickle look for it there
    exec(compile(code, path, "exec"), vars(module))
    return module
