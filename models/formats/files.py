"""Reading and writing files: within the size limit, atomically, and with clear errors."""

import os
import stat
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from makespan.models.errors import InputError, brief, unknown
from makespan.models.problems.sizes import MAX_FILE_BYTES

PathLike = str | os.PathLike[str]


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"expected the path of a file, found {brief(path)}")
    return Path(path)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            details = os.fstat(file.fileno())
            if details.st_size <= MAX_FILE_BYTES:
                # A pipe does not know its size.
                data = file.read(-1 if stat.S_ISREG(details.st_mode) else MAX_FILE_BYTES + 1)
                if len(data) <= MAX_FILE_BYTES:
                    return data
    except OSError as error:
        raise InputError(f"cannot be read: {_cause(error)}") from None
    raise InputError(f"the file is past the limit of {MAX_FILE_BYTES >> 20} MB")


def read_open(file: Any) -> bytes:
    """The rest of an open file. Text is marked as UTF-8."""
    try:
        data = file.read(MAX_FILE_BYTES + 1)
    except UnicodeError:
        raise InputError("its text does not fit its encoding; open it as binary") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {error}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is past the limit of {MAX_FILE_BYTES >> 20} MB")
    return data.encode("utf-8-sig", "replace") if isinstance(data, str) else bytes(data)


def write_text(path: PathLike, text: str, encoding: str = "utf-8") -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode(encoding, "backslashreplace"))


def suffix_of(path: PathLike, choices: Collection[str]) -> str:
    if (suffix := as_path(path).suffix.lower()) not in choices:
        raise InputError(f"{path}: {unknown('ending', suffix, choices)}")
    return suffix


def require_writable(path: Path, suffixes: Collection[str], sparing: Path | None = None) -> None:
    """Fail now, rather than after a long search. `sparing` is an input that must survive."""
    suffix_of(path, suffixes)
    with suppress(OSError):
        if sparing and path.samefile(sparing):
            raise InputError(f"{path}: this is the input file; choose another name")
    with _reporting(path):
        if not _is_device(target := _target(path)):
            temporary = _beside(target)
            try:
                temporary.write_bytes(b"\0")
            finally:
                temporary.unlink(missing_ok=True)


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A temporary file that takes the place of `path` once it is whole."""
    with _reporting(path):
        target = _target(path)
        if _is_device(target):
            yield target
            return
        temporary = _beside(target)
        try:
            yield temporary
            with temporary.open("rb+") as file:
                os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)


def _target(path: PathLike) -> Path:
    target = as_path(path)
    if target.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"{path}: cannot be written: it is read-only")
    return target if _is_device(target) else target.resolve()  # write through a link


def _is_device(path: Path) -> bool:
    return path.exists() and not path.is_file()


def _beside(target: Path) -> Path:
    return target.with_name(f".{os.urandom(6).hex()}.partial")


@contextmanager
def _reporting(path: PathLike) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise InputError(f"{path}: cannot be written: its folder does not exist") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {_cause(error)}") from None


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
