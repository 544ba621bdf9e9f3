"""A study's folder: journals that only grow, and a record of who wrote to them."""

import json
import os
import platform
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

from makespan.models.errors import InputError, located
from makespan.models.formats import json_format
from makespan.models.formats.files import read_bytes, write_text
from makespan.models.problems.fields import FORMAT_VERSION, check_version
from makespan.models.runs.cores import usable_cores

Record = dict[str, Any]

_PACKAGES = ("makespan", "numpy", "numba", "ortools", "pulp", "highspy")


class Journal:
    """A JSON line for each finished run, found again by its key. Only offsets stay in memory."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.damaged: list[int] = []
        self._offsets: dict[str, int] = {}
        self._file = path.open("a+b", buffering=0)
        self._reader = path.open("rb")
        self._lock = threading.Lock()
        try:
            self._scan()
        except BaseException:
            self.close()
            raise

    def get(self, key: str) -> Record | None:
        with self._lock:
            if key not in self._offsets:
                return None
            self._reader.seek(self._offsets[key])
            record: Record = json.loads(self._reader.readline())
        return record

    def append(self, record: Record) -> None:
        line = json.dumps(record, separators=(",", ":")).encode() + b"\n"
        with self._lock:
            offset = self._file.seek(0, os.SEEK_END)
            try:
                while line:
                    line = line[self._file.write(line) :]
            except OSError as error:
                raise InputError(
                    f"{self.path}: cannot be written: {error.strerror}; "
                    "the finished runs are safe, and the same command resumes"
                ) from None
            self._offsets[record["key"]] = offset

    def close(self) -> None:
        self._file.close()
        self._reader.close()

    def _scan(self) -> None:
        offset = 0
        with self.path.open("rb") as lines:
            for number, line in enumerate(lines, 1):
                try:
                    record = json.loads(line)
                    self._offsets[record["key"]] = offset
                except (ValueError, KeyError, TypeError):
                    if not line.endswith(b"\n"):  # torn by a crash: the run is made again
                        self._file.truncate(offset)
                        return
                    self.damaged.append(number)
                else:
                    with located(f"{self.path}: line {number}"):
                        check_version(record)
                    if not line.endswith(b"\n"):
                        self._file.write(b"\n")
                offset += len(line)


class Folder(NamedTuple):
    path: Path
    runs: Journal
    references: Journal
    invocation: int  # which entry of study.json describes this process
    about: Record  # and that entry


@contextmanager
def opened(path: Path, options: Record) -> Iterator[Folder]:
    """The folder, locked against a second study. The lock ends with the process."""
    import filelock

    lock = filelock.FileLock(path / ".lock", timeout=0)
    try:
        path.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except filelock.Timeout:
        raise InputError(
            f"{path}: another study is running here; wait, or choose another folder"
        ) from None
    except OSError as error:
        raise InputError(f"{path}: cannot be a study's folder: {error.strerror}") from None
    try:
        about = {**_environment(), "options": options}
        invocation = _register(path / "study.json", about)
        with (
            closing(Journal(path / "runs.jsonl")) as runs,
            closing(Journal(path / "references.jsonl")) as references,
        ):
            yield Folder(path, runs, references, invocation, about)
    finally:
        lock.release()


def _register(path: Path, about: Record) -> int:
    document: Any = {"version": FORMAT_VERSION, "invocations": []}
    if path.exists():
        with located(path):
            json_format.parse(text := read_bytes(path).decode(errors="replace"))
            document = json.loads(text)
            if isinstance(document, dict):
                check_version(document)
            if not isinstance(document, dict) or not isinstance(document.get("invocations"), list):
                raise InputError("this is not a study's record; choose another folder")
    document["invocations"].append(about)
    write_text(path, json_format.dumps(document))
    return len(document["invocations"]) - 1


def _environment() -> Record:
    from importlib import metadata  # slow to load

    versions = {"python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return {
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": versions,
        "machine": {"platform": platform.platform(), "cores": usable_cores()},
    }
