"""numba with the options and the disk cache that all compiled code shares, and `@kernel` for our own."""

import copy
import dis
import inspect
from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar

import numba
from numba import _dynfunc
from numba.core import compiler, errors, event
from numba.core.compiler_lock import global_compiler_lock
from numba.core.environment import Environment
from numba.core.registry import CPUDispatcher

from flowshop.common.system import require_posix
from flowshop.jit.clock import off_the_clock, without_garbage_collection
from flowshop.jit.code import Code, cached
from flowshop.jit.code_cache import path_for
from flowshop.jit.lowering import Pipeline, load_numba
from flowshop.jit.notice import noticed

Function = TypeVar("Function", bound=Callable[..., Any])

# numba would let a function inherit the last two from its first caller.
_OPTIONS = {"nopython": True, "nogil": True, "no_cfunc_wrapper": True, "forceinline": False, "fastmath": False}


class Dispatcher(CPUDispatcher):
    """Compiles a function on first use, or loads it, while the clock stands still.

    It gets machine code of its own, and an entry point for Python, only once something needs those.
    """

    def __init__(self, function: Any, *, allocates: bool, **options: Any) -> None:
        super().__init__(function, targetoptions=_OPTIONS | options, pipeline_class=Pipeline)
        self.allocates = allocates
        self._entry_points: dict[Code, Any] = {}

    def compile(self, signature: Any) -> Any:
        """Returns the `Code` for these types of arguments."""
        require_posix()
        with off_the_clock(), global_compiler_lock:
            if known := self.overloads.get(signature := tuple(signature)):
                return known.entry_point
            self.targetoptions["_nrt"] = self._counts_references(signature)
            if _has_several_parts(self.py_func):
                return super().compile(signature)
            path = path_for(self.py_func, signature, self.targetoptions)
            code = cached(path) or self._compiled(signature, Code(path))
            descriptor, typed = code.description
            self.targetctx.insert_user_function(code, descriptor, [code])
            contexts = {"typing_context": self.typingctx, "target_context": self.targetctx}
            self.overloads[signature] = compiler.compile_result(
                entry_point=code, library=code, fndesc=descriptor, signature=typed, **contexts
            )
            return code

    def _compiled(self, signature: Any, code: Code) -> Code:
        if failure := self._compiler._failed_cache.get(signature):  # numba asks several times before it gives up.
            raise failure
        flags = compiler.Flags()
        self.targetdescr.options.parse_as_flags(flags, self.targetoptions)
        flags.no_compile = flags.no_cpython_wrapper = True
        about = {"dispatcher": self, "args": signature, "return_type": None}
        with (
            noticed(),
            without_garbage_collection(),
            self._compiling_counter,
            event.trigger_event("numba:compile", about),
        ):
            load_numba()
            pipeline = Pipeline(self.typingctx, self.targetctx, code, signature, None, flags, {})
            try:
                result = pipeline.compile_extra(self.py_func)
            except errors.ForceLiteralArg as error:
                raise error.bind_fold_arguments(lambda *given: self.fold_argument_types(*given)[1]) from None
            except errors.TypingError as error:
                self._compiler._failed_cache[signature] = error
                raise
            descriptor = result.fndesc
            descriptor.typemap = descriptor.calltypes = None  # They are large, and no longer needed.
            code.finalize(descriptor.mangled_name, (descriptor, result.signature), is_inlined=flags.forceinline)
        return code

    def _compile_for_args(self, *args: Any, **keywords: Any) -> Any:
        with off_the_clock(), global_compiler_lock:
            code = super()._compile_for_args(*args, **keywords)
            if not isinstance(code, Code):
                return code
            if code not in self._entry_points:
                self._entry_points[code] = self._entry_point(code)
                self._insert([kind._code for kind in code.description[1].args], self._entry_points[code], False)
            return self._entry_points[code]

    def _entry_point(self, code: Code) -> Any:
        """A Python function that converts its arguments, and calls `code`."""
        path = code.path and code.path.with_name(f"call-{code.path.name}")
        wrapper = cached(path) or self._wrapper(code, Code(path))
        name, address = self.py_func.__name__, wrapper.get_pointer_to_function(wrapper.symbol)
        return _dynfunc.make_function(numba, name, name, address, wrapper.description, (wrapper,))

    def _wrapper(self, code: Code, wrapper: Code) -> Code:
        descriptor = copy.copy(code.description[0])
        descriptor.env_name += "_call"  # The callee's objects are stored with the callee.
        environment = Environment.from_fndesc(descriptor)
        with noticed(), without_garbage_collection():
            load_numba()
            counts = self._counts_references(descriptor.argtypes)
            context = self.targetctx.subtarget(environment=environment, fndesc=descriptor, enable_nrt=counts)
            with context.push_code_library(wrapper):
                context.create_cpython_wrapper(wrapper, descriptor, environment, None, release_gil=True)
            wrapper.add_linking_library(code)
            wrapper.finalize(descriptor.llvm_cpython_wrapper_name, environment)
        return wrapper

    def _counts_references(self, signature: Any) -> bool:
        """Arrays can be borrowed without that, but lists and texts cannot."""
        return self.allocates or any(map(_is_counted, signature))

    def get_call_template(self, args: Any, keywords: Any) -> Any:
        return super().get_call_template(tuple(map(_plain, args)), {k: _plain(v) for k, v in dict(keywords).items()})


def _has_several_parts(function: FunctionType) -> bool:
    """numba splits up a generator, and a function with a `with` block. Those are left to it, and not kept."""
    has_with = any("WITH" in dis.opname[operation] for operation in function.__code__.co_code[::2])
    return inspect.isgeneratorfunction(function) or has_with


def _is_counted(kind: Any) -> bool:
    return isinstance(getattr(kind, "type", kind), numba.types.List | numba.types.ListType | numba.types.UnicodeType)


def _plain(kind: Any) -> Any:
    """One integer type for all calls; numba would compile a callee anew for each constant and width."""
    kind = numba.types.unliteral(kind)
    return numba.int64 if isinstance(kind, numba.types.Integer) and kind.signed else kind


def kernel(function: Function) -> Function:
    """Compiled code that checks no bounds, and cannot allocate or return arrays, which makes passing them free."""
    return Dispatcher(function, allocates=False, error_model="numpy", boundscheck=False)


def inlined(function: Function) -> Function:
    """A `@kernel` whose code is pasted into its callers, so that their vectors stay in registers."""
    return Dispatcher(function, allocates=False, error_model="numpy", boundscheck=False, forceinline=True)
