"""A program in any language: problem JSON on its standard input, result JSON on its output."""

import json
import os
import shlex
import shutil
import subprocess
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

from makespan.models.errors import Declined, InputError, SolverError, brief
from makespan.models.formats import json_format
from makespan.models.formats.schedules import answer_from
from makespan.models.problems import Problem
from makespan.models.problems.sizes import MAX_FILE_BYTES
from makespan.verify.processes.worker import OVERRAN, fate, kill_tree

_GRACE = 0.25  # seconds; less than the supervisor's, so that no program is left running
_START_UP = 1.5


@dataclass(frozen=True)
class Command:
    words: tuple[str, ...]
    folder: str

    @classmethod
    def parse(cls, text: str) -> "Command":
        """Quotes group words as in a shell, but no shell runs."""
        try:
            words = split_words(text, escapes=os.name != "nt")
        except ValueError as error:
            raise InputError(f"exec:{text}: {str(error).lower()}") from None
        program = words[0] if words else ""
        if shutil.which(program) is None:
            hint = f"; try 'exec:python {text.strip()}'" if program.endswith(".py") else ""
            raise InputError(
                f"exec:{text}: there is no program {brief(program)}, or it is not executable{hint}"
            )
        return cls(tuple(words), os.getcwd())

    def __call__(
        self, problem: Problem, seed: int, time_limit: float, workers: int
    ) -> dict[str, Any]:
        deadline = time.monotonic() + max(time_limit, _START_UP) + _GRACE
        limits = {"SEED": seed, "TIME_LIMIT": time_limit, "WORKERS": workers}
        environment = os.environ | {f"MAKESPAN_{key}": str(value) for key, value in limits.items()}
        # Files rather than pipes: nothing blocks, whatever the program reads or leaves running.
        with (
            tempfile.TemporaryFile() as given,
            tempfile.TemporaryFile() as out,
            tempfile.TemporaryFile() as err,
        ):
            given.write(json.dumps(problem.to_dict()).encode() + b"\n")
            given.seek(0)
            folder = self.folder if os.path.isdir(self.folder) else None
            process = subprocess.Popen(
                self.words, stdin=given, stdout=out, stderr=err, cwd=folder, env=environment
            )
            try:
                _wait(process, deadline, (out, err))
            finally:
                _end(process)
            if process.returncode:
                err.seek(max(0, _size(err) - 300))
                last = err.read().decode(errors="replace").strip().splitlines()[-1:]
                raise SolverError(": ".join([f"it {fate(process.returncode)}", *last]))
            out.seek(0)
            text = out.read().decode("utf-8-sig", "replace")
        try:
            return answer_from(json_format.parse(text), problem)
        except InputError as error:
            raise SolverError(f"its output, {brief(text)}, is not a result: {error}") from None


def split_words(text: str, escapes: bool) -> list[str]:
    """Without `escapes` a backslash is a letter, as in the paths of Windows."""
    lexer = shlex.shlex(text, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    lexer.escape = "\\" if escapes else ""
    return list(lexer)


def _wait(
    process: subprocess.Popen[bytes], deadline: float, outputs: tuple[IO[bytes], ...]
) -> None:
    while process.poll() is None:
        if time.monotonic() > deadline:
            raise Declined(OVERRAN)
        if sum(map(_size, outputs)) > MAX_FILE_BYTES:
            raise SolverError(f"it printed more than {MAX_FILE_BYTES >> 20} MB")
        with suppress(subprocess.TimeoutExpired):
            process.wait(0.02)


def _end(process: subprocess.Popen[bytes]) -> None:
    if process.poll() is None:
        kill_tree(process.pid)
        process.wait()


def _size(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size
