"""Keeping a long routine a function of its own, which halves the time to compile the engine."""

from typing import Any, cast

from numba.core.compiler import Compiler
from numba.extending import register_jitable

from makespan.heuristics.compiled import _OPTIONS, F
from makespan.heuristics.parts import _PartLibrary


class _OutlinedLibrary(_PartLibrary):
    def add_ir_module(self, module: Any) -> None:
        """Before LLVM has it: llvmlite 0.45 would then mark the return value, not the function."""
        for function in module.functions:
            if not function.is_declaration and function.linkage in ("", "external"):
                function.attributes.add("noinline")
        super().add_ir_module(module)


class _OutliningCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _OutlinedLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def outlined(function: F) -> F:
    """Like `routine`, but never copied into a caller."""
    options = {**_OPTIONS, "forceinline": False, "pipeline_class": _OutliningCompiler}
    return cast(F, register_jitable(**options)(function))
