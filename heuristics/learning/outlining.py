"""Keeping a long routine a function of its own, which halves the time to compile the engine."""

from typing import Any, cast

from numba.core.compiler import Compiler
from numba.extending import register_jitable

from makespan.heuristics.compiled import _OPTIONS, F
from makespan.heuristics.parts import _PartLibrary


class _OutlinedLibrary(_PartLibrary):
    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage.name == "external":
                function.add_function_attribute("noinline")


class _OutliningCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _OutlinedLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def outlined(function: F) -> F:
    """Like `routine`, but never copied into a caller."""
    options = {**_OPTIONS, "forceinline": False, "pipeline_class": _OutliningCompiler}
    return cast(F, register_jitable(**options)(function))
