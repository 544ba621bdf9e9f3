"""A study's instances, from files, folders, generator specs and problems."""

import hashlib
import json
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from makespan.models.errors import InputError, located
from makespan.models.formats import json_format
from makespan.models.formats.files import write_text
from makespan.models.formats.hints import Hints
from makespan.models.formats.reading import build, entries, pick
from makespan.models.generators import GENERATORS, Spec
from makespan.models.problems import Problem, require_problem

Source = str | os.PathLike[str] | Problem
Found = tuple[str, str | None, Problem]  # a name, a group if it has its own, and the problem

_NOT_INSTANCES = (".md", ".py", ".html", ".png", ".svg", ".pdf", ".jsonl")


class Instance(NamedTuple):
    name: str
    group: str
    digest: str  # of its content, so that an edited file is another instance
    problem: Problem

    def path_in(self, folder: Path) -> Path:
        stem = re.sub(r"[^\w.-]", "_", self.name)[:60]
        return folder / f"{stem}-{self.digest[:6]}.json"

    def save_in(self, folder: Path) -> Path:
        folder.mkdir(exist_ok=True)
        write_text(path := self.path_in(folder), json_format.dumps(self.problem.to_dict()))
        return path


class Instances:
    """All are read once at the start, to find bad ones, but only made again one by one."""

    def __init__(
        self, sources: Iterable[Source], hints: Hints, instance: str | int | None, skip: list[Path]
    ) -> None:
        self.kinds: Counter[str] = Counter()
        self._hints, self._instance = hints, instance
        self._skip = [path.resolve() for path in skip]
        self._makers: list[Callable[[], Iterable[Found]]] = []
        seen: set[object] = set()
        for number, source in enumerate(sources, 1):
            if not isinstance(source, str | os.PathLike):
                problem = require_problem(source)
                self.kinds[problem.kind] += 1
                found = problem.name or f"problem-{number}", None, problem
                self._makers.append(partial(list, [found]))
            elif source not in seen:
                seen.add(source)
                self._add(source, seen)
        if not self.kinds:
            raise InputError("there is no instance to study")

    def __len__(self) -> int:
        return self.kinds.total()

    def __iter__(self) -> Iterator[Instance]:
        names: Counter[str] = Counter()
        for make in self._makers:
            for name, group, problem in make():
                names[name] += 1
                yield Instance(
                    name if names[name] == 1 else f"{name}~{names[name]}",
                    group or f"{problem.kind}, {problem.size}",
                    _digest(problem),
                    problem,
                )

    def _add(self, source: str | os.PathLike[str], seen: set[object]) -> None:
        if os.path.isdir(source):
            for path in sorted(Path(source).rglob("*")):
                hidden = any(part.startswith(".") for part in path.relative_to(source).parts)
                skipped = any(path.resolve().is_relative_to(skip) for skip in self._skip)
                if path.is_file() and not (hidden or skipped or path.suffix in _NOT_INSTANCES):
                    try:
                        self._add_file(path, seen)
                    except InputError as error:
                        self._hints.note(f"left out: {error}")
        elif not os.path.exists(source) and ("=" in str(source) or source in GENERATORS):
            spec = Spec(str(source))
            self.kinds[spec.kind] += len(spec)
            self._makers.append(lambda: ((str(p.name), group, p) for group, p in spec))
        else:
            self._add_file(Path(source), seen)

    def _add_file(self, path: Path, seen: set[object]) -> None:
        if ("file", path.resolve()) not in seen:
            seen.add(("file", path.resolve()))
            hints = replace(self._hints, note=lambda text: self._hints.note(f"{path}: {text}"))
            self.kinds.update([problem.kind for _, _, problem in self._read(path, hints)])
            self._makers.append(partial(self._read, path, replace(hints, note=lambda _: None)))

    def _read(self, path: Path, hints: Hints) -> Iterator[Found]:
        with located(path):
            found = entries(path, hints)
            wanted = None if self._instance is None else pick(found, self._instance)
            for number, entry in enumerate(found, 1):
                if wanted is None or entry is wanted:
                    problem = build(entry, hints)
                    fallback = path.stem if len(found) == 1 else f"{path.stem}#{number}"
                    yield entry.name or fallback, None, problem


def _digest(problem: Problem) -> str:
    """Stored studies depend on this recipe, which leaves out the labels of a job shop's steps."""
    document = problem.named(None).to_dict()
    for job in document["jobs"]:
        for operation in job.get("operations", ()):
            operation.pop("name", None)
    return hashlib.sha256(json.dumps(document).encode()).hexdigest()[:16]
