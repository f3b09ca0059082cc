"""Calls out of a solver's compiled code: to a kernel, back to Python, and to the clock.

Kernels are reached through addresses, so each solver is compiled once for all problem variants.
"""

import time
from typing import Any

import numpy as np
from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic

from flowshop.jit.clock import off_the_clock
from flowshop.jit.compiling import profile


def types_of(*examples: Any) -> list[Any]:
    """The compiled types of these values."""
    return [getattr(example, "_numba_type_", None) or typeof(example) for example in examples]


class _Entry:
    """Two words: the address of a kernel's machine code, or 0 until its first call; and the callback that gets it."""

    def __init__(self, kernel: Any, argument_types: tuple[Any, ...]) -> None:
        self.kernel, self.argument_types = kernel, argument_types
        self.words = np.array([0, id(self)])
        self.address = int(self.words.ctypes.data)

    def __call__(self) -> None:
        began = time.monotonic_ns()
        with off_the_clock(), global_compiler_lock:
            code = self.kernel.compile(self.argument_types)
            self.words[0] = code.get_pointer_to_function(code.symbol)
        if profile.meter:
            profile.meter.kernel_nanoseconds -= time.monotonic_ns() - began


_entries: dict[Any, _Entry] = {}


def address_of(kernel: Any, *argument_types: Any) -> int:
    """What `call_kernel` takes to reach `kernel` for these types. It is compiled or loaded when it is first called."""
    entry = _entries.get(key := (kernel, argument_types)) or _entries.setdefault(key, _Entry(*key))
    return entry.address


def compile_all_kernels() -> None:
    """Compile or load each kernel whose address has been asked for."""
    for entry in list(_entries.values()):
        entry()


@intrinsic
def call_kernel(_: Any, address: Any, arguments: Any) -> Any:
    """Call a kernel with a tuple of the types that it was compiled for; a bundle may be an address.

    Nothing checks those types. Kernels take all integers in 64 bits, so narrower ones are widened.
    """
    kinds = [types.int64 if isinstance(kind, types.Integer) else kind for kind in arguments.types]

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        prototype = context.call_conv.get_function_type(types.int64, kinds)
        words = builder.inttoptr(args[0], args[0].type.as_pointer())
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.load(words))):
            _emit_python_call(context, builder, builder.load(builder.gep(words, [args[0].type(1)])))
        kernel = builder.inttoptr(builder.load(words), prototype.as_pointer())
        given = zip(cgutils.unpack_tuple(builder, args[1]), arguments.types, kinds, strict=True)
        values = [context.cast(builder, *conversion) for conversion in given]
        status, result = context.call_conv.call_function(builder, kernel, types.int64, kinds, values)
        with cgutils.if_unlikely(builder, status.is_error):  # A user's function may raise.
            context.call_conv.return_status_propagate(builder, status)
        return result

    return types.int64(types.int64, arguments), emit


@intrinsic
def call_python(_: Any, address: Any) -> Any:
    """Call the Python function whose `id` is `address`. What it raises passes through the compiled frames."""
    return types.void(types.int64), lambda context, builder, _, args: _emit_python_call(context, builder, args[0])


def _emit_python_call(context: Any, builder: Any, address: Any) -> None:
    python = context.get_python_api(builder)
    lock = python.gil_ensure()
    python.err_clear()  # Compiled code that catches an exception leaves it pending.
    result = python.call_function_objargs(builder.inttoptr(address, python.pyobj), [])
    python.decref(result)
    python.gil_release(lock)
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, result)):
        context.call_conv.return_exc(builder)


@intrinsic
def nanoseconds(_: Any, clock: Any) -> Any:
    """The time on one of the system's clocks."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word, number = ir.IntType(64), ir.IntType(32)
        time = cgutils.alloca_once(builder, ir.LiteralStructType([word, word]))
        prototype = ir.FunctionType(number, [number, time.type])
        builder.call(cgutils.get_or_insert_function(builder.module, prototype, "clock_gettime"), [args[0], time])
        seconds, rest = cgutils.unpack_tuple(builder, builder.load(time), 2)
        return builder.add(builder.mul(seconds, word(10**9)), rest)

    return types.int64(types.int32), emit
