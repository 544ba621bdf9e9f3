"""Fingerprints of a user's code, so that a study does not take a changed algorithm for the old."""

import ast
import hashlib
import pickle
import shutil
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType

_LIBRARIES = tuple({sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")})


def of_source(path: Path) -> str:
    return _digest(_sources(path, set()))


def of_command(words: Sequence[str]) -> str:
    """The program, and every argument that is a file."""
    seen: set[Path] = set()
    paths = map(Path, [shutil.which(words[0]) or words[0], *words[1:]])
    return _digest(part for path in paths for part in _sources(path, seen))


def of_callable(function: object) -> str:
    return _digest(_parts(function, {}))


def _digest(parts: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(hashlib.sha256(part).digest())
    return digest.hexdigest()[:16]


def _sources(path: Path, seen: set[Path]) -> Iterator[bytes]:
    """A file, and the Python files near it that it imports."""
    if path in seen:
        return
    seen.add(path)
    with suppress(OSError, SyntaxError, ValueError):
        if not path.is_file():
            return
        yield (code := path.read_bytes())
        for node in ast.walk(ast.parse(code)) if path.suffix == ".py" else ():
            if isinstance(node, ast.Import | ast.ImportFrom):
                base = getattr(node, "module", None) or ""
                for name in (base, *(f"{base}.{alias.name}" for alias in node.names)):
                    for folder in path.parents[:3] if name.strip(".") else ():
                        module = folder.joinpath(*name.split("."))
                        yield from _sources(module.with_suffix(".py"), seen)
                        yield from _sources(module / "__init__.py", seen)


def _parts(value: object, seen: dict[int, object]) -> Iterator[bytes]:
    """The code that a callable runs and the values that it uses, but not where they stand."""
    if isinstance(value, str | bytes | int | float | None):
        yield repr(value).encode()
        return
    if id(value) in seen:
        return
    seen[id(value)] = value
    inner: Iterable[object] = ()
    if isinstance(value, ModuleType):
        if _is_users(value.__name__):
            yield from _sources(Path(getattr(value, "__file__", None) or ""), set())
    elif isinstance(value, FunctionType | type) and not _is_users(value.__module__):
        yield value.__qualname__.encode()
        inner = [getattr(value, "__wrapped__", None)]
    elif isinstance(value, FunctionType):
        used = [value.__globals__.get(name) for name in _names(value.__code__)]
        cells = [
            cell.cell_contents for cell in value.__closure__ or () if "empty" not in repr(cell)
        ]
        inner = [value.__code__, value.__defaults__, value.__kwdefaults__, cells, used]
    elif isinstance(value, CodeType):
        inner = [value.co_code, value.co_consts, value.co_names]
    elif isinstance(value, type):
        inner = [value.__bases__, {k: v for k, v in vars(value).items() if k != "__firstlineno__"}]
    elif isinstance(value, partial):
        inner = [value.func, value.args, value.keywords]
    elif isinstance(value, MethodType):
        inner = [value.__func__, value.__self__]
    elif isinstance(value, dict):
        inner = value.items()
    elif isinstance(value, list | tuple | set | frozenset):
        inner = value if isinstance(value, list | tuple) else sorted(value, key=repr)
    elif hasattr(value, "__wrapped__"):
        inner = [value.__wrapped__]
    elif _is_users(type(value).__module__):
        inner = [type(value), getattr(value, "__dict__", None)]
    else:
        with suppress(Exception):
            yield pickle.dumps(value)
    for item in inner:
        yield from _parts(item, seen)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _is_users(module: str | None) -> bool:
    name = (module or "").partition(".")[0]
    if name == "makespan" or name in sys.stdlib_module_names:
        return False
    return not (getattr(sys.modules.get(module or ""), "__file__", None) or "").startswith(
        _LIBRARIES
    )
