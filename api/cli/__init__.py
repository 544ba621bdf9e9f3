"""The `makespan` command. Each command is a module here; this one turns failures into exits."""

import gc
import os
import sys
from contextlib import suppress
from typing import Annotated

import typer

import makespan
from makespan import starting
from makespan.cli import (
    certify,
    check,
    compile,
    convert,
    crosscheck,
    falsify,
    generate,
    methods,
    show,
    solve,
    study,
)
from makespan.cli.output import Exit
from makespan.models.errors import InputError, SolverError
from makespan.models.runs.supervisor import searches_left_behind

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    solve.solve,
    crosscheck.crosscheck,
    check.check,
    show.show,
    certify.certify,
    study.study,
    falsify.falsify,
    generate.generate,
    convert.convert,
    methods.methods,
    compile.compile,
):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"makespan {makespan.__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Machine and project scheduling that proves its answers."""


def run(arguments: list[str] | None = None) -> int:
    """Run one command, and return its exit code."""
    try:
        starting.loaded()
        app(arguments, prog_name="makespan")
    except SystemExit as ending:
        return int(ending.code or 0)
    except (InputError, SolverError) as error:
        print(f"error: {error}", file=sys.stderr)
        return Exit.BAD_INPUT if isinstance(error, InputError) else Exit.REFUTED
    except MemoryError:
        print("error: there is not enough memory for this input", file=sys.stderr)
        return Exit.BAD_INPUT
    except OSError as error:
        print(f"error: {error.filename or 'standard output'}: {error.strerror}", file=sys.stderr)
        return Exit.BAD_INPUT
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    return Exit.DONE


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError):
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    code = run()
    if searches_left_behind():  # do not wait for a compiler or a presolve whose work is unwanted
        sys.stderr.flush()
        os._exit(code)
    gc.freeze()  # collecting numba's objects would hold up the exit
    sys.exit(code)
