"""numba's steps from bytecode to LLVM's code, with ours in place of the last.

Ours frees a function's arrays when an exception passes through it. numba leaks them, and a timed run always ends by an
exception, so a worker would grow with every run.
"""

import functools
import importlib
from typing import Any

from llvmlite import binding, ir
from numba.core import (
    callconv,
    cgutils,
    codegen,
    compiler,
    compiler_machinery,
    imputils,
    lowering,
    typed_passes,
    untyped_passes,
)
from numba.core.registry import cpu_target

from flowshop.jit.shortcuts import take_shortcuts

# This optimisation drops reference counts on the assumption that a path which raises frees nothing.
_refprune_flags = codegen._parse_refprune_flags
codegen._parse_refprune_flags = lambda: _refprune_flags() & ~binding.RefPruneSubpasses.FANOUT_RAISE

# They serve comprehensions, array expressions and the like, which code that cannot allocate does without.
_NOT_FOR_KERNELS = (
    untyped_passes.WithLifting,
    untyped_passes.InlineClosureLikes,
    untyped_passes.MakeFunctionToJitFunction,
    untyped_passes.FindLiterallyCalls,
    untyped_passes.LiteralUnroll,
    untyped_passes.LiteralPropagationSubPipelinePass,
    typed_passes.NopythonRewrites,
    typed_passes.AnnotateTypes,
)


class _Lowering(lowering.Lower):
    @property
    def _disable_sroa_like_opt(self) -> bool:
        """Each variable then has a slot, which holds a reference or null."""
        return bool(self.context.enable_nrt)

    def delvar(self, name: str) -> None:
        if self.context.enable_nrt:  # Otherwise there is nothing to free.
            super().delvar(name)

    def init(self) -> None:
        super().init()
        if hasattr(self.library, "is_portable"):
            self.context.call_unresolved = self._call_unfinished

    def _call_unfinished(self, builder: Any, symbol: str, signature: Any, args: Any) -> Any:
        """Call a function that calls this one in turn, and so is still being compiled."""
        self.library.is_portable = False
        self.library.callees.append(symbol)
        convention, result = self.context.call_conv, signature.return_type
        prototype = convention.get_function_type(result, signature.args)
        callee = cgutils.get_or_insert_function(self.module, prototype, symbol)
        status, value = convention.call_function(builder, callee, result, signature.args, args)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return imputils.fix_returning_optional(self.context, builder, signature, status, value)

    def post_lower(self) -> None:
        failing = [block for block in self.function.blocks if _returns_an_error(block)]
        if failing and self.context.enable_nrt and self.generator_info is None:
            self._free_variables_after(failing)
        super().post_lower()

    def _free_variables_after(self, blocks: list[Any]) -> None:
        cleanup = self.function.append_basic_block("cleanup")
        self.builder.position_at_end(cleanup)
        code = self.builder.phi(callconv.RETCODE_OK.type)
        for name, slot in self.varmap.items():
            self.decref(self.typeof(name), self.builder.load(slot))
        self.builder.ret(code)
        for block in blocks:
            code.add_incoming(block.instructions.pop().return_value, block)
            block.terminator = None
            ir.IRBuilder(block).branch(cleanup)


def _returns_an_error(block: Any) -> bool:
    is_return = isinstance(block.terminator, ir.Ret)
    return is_return and block.terminator.return_value not in (callconv.RETCODE_OK, callconv.RETCODE_NONE)


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _LoweringPass(typed_passes.BaseNativeLowering):
    _name = "flowshop_lowering"
    lowering_class = _Lowering


@functools.cache
def load_numba() -> None:
    """numba loads most of itself for its first function. It would import SciPy's BLAS just to see that it is there."""
    from numba.np import linalg

    check, linalg.ensure_blas = linalg.ensure_blas, lambda: None
    try:
        importlib.import_module("numba.np.arraymath")
    finally:
        linalg.ensure_blas = check
    cpu_target.target_context.refresh()
    take_shortcuts()


class Pipeline(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.passes = [
            (_LoweringPass if step is typed_passes.NativeLowering else step, text)
            for step, text in passes.passes
            if self.state.flags.nrt or step not in _NOT_FOR_KERNELS
        ]
        passes.finalize()
        return [passes]

    def _compile_bytecode(self) -> Any:
        # numba numbers functions as it meets them. Cached code must have the same symbol in every process.
        if path := getattr(self.state.library, "path", None):
            self.state.func_id.unique_id = path.stem.rpartition("-")[2]
        return super()._compile_bytecode()
