"""Named bundles of numbers and arrays, with methods, which Python and compiled code share through one pointer."""

import functools
import hashlib
import inspect
import typing
import uuid
from collections.abc import Callable
from typing import Any, ClassVar, Final

import numpy as np
from llvmlite import binding, ir
from numba import typeof, types
from numba.core import cgutils, errors
from numba.core.imputils import lower_constant
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)

from flowshop.jit.compiler import Dispatcher, Function, inlined
from flowshop.jit.fingerprint import UnknownValueError, fingerprint

_WORD = ir.IntType(64)
_SLOT = 4  # Words per field: a number or an address, then up to three lengths.
_NUMBERS = {int: types.int64, float: types.float64, bool: types.boolean}
# Compiled functions by their class's full name and their own.
_methods: dict[tuple[str, str], Any] = {}
_attributes: dict[tuple[str, str], Any] = {}


@typing.dataclass_transform(kw_only_default=True)
class Bundle:
    """State that Python and compiled code share. Subclass it like a dataclass, and make one in Python.

    A field is a number, an array or a bundle. Both sides can assign to `int`, `float` and `bool` fields, and
    write into arrays. A `Final` field is a compile-time constant: each value gets code of its own.
    """

    _fields: ClassVar[dict[str, "_Field"]] = {}
    _fixed: ClassVar[tuple[str, ...]] = ()  # Numbers that cannot be changed, and that loops need read only once.
    _shared: ClassVar[tuple[str, ...]] = ()  # Arrays that a copy for another thread need not have to itself.

    def __init_subclass__(cls) -> None:
        cls._fields = dict(cls._fields)
        for name, annotation in inspect.get_annotations(cls).items():
            cls._fields[name] = _Field(name, len(cls._fields) * _SLOT, annotation, getattr(cls, name, None))
            setattr(cls, name, cls._fields[name])

    def __init__(self, **values: Any) -> None:
        memory = np.zeros(len(self._fields) * _SLOT, np.int64)
        self._address = memory.ctypes.data
        self._words, self._floats = memory.data, memory.view(np.float64).data
        self._held: dict[str, Any] = {}
        kinds = tuple(field.fill(self, values.pop(name, field.default)) for name, field in self._fields.items())
        if values:
            raise TypeError(f"{type(self).__name__} has no field {next(iter(values))!r}")
        self._numba_type_ = _bundle_type(
            type(self).__module__, type(self).__name__, tuple(self._fields), kinds, self._fixed
        )


class Singleton(Bundle):
    """A bundle of which there is one. Compiled code may name it like a global, and sees later changes to it."""

    def __init__(self) -> None:
        super().__init__()
        self.symbol = self._numba_type_.name  # Unlike its address, this is the same in every process.
        binding.add_symbol(self.symbol, self._address)


class _Field:
    def __init__(self, name: str, word: int, annotation: Any, default: Any) -> None:
        self.name, self.word, self.default = name, word, default
        # An annotation is text in a file that postpones them.
        self.number = next((kind for kind in _NUMBERS if annotation in (kind, kind.__name__)), None)
        self.constant = typing.get_origin(annotation) is Final

    def __get__(self, bundle: Bundle | None, owner: type) -> Any:
        if bundle is None:
            return self
        if self.number is None:
            return bundle._held[self.name]
        return bundle._floats[self.word] if self.number is float else self.number(bundle._words[self.word])

    def __set__(self, bundle: Bundle, value: Any) -> None:
        if self.number is None or self.name in bundle._fixed:
            raise AttributeError(f"{self.name} cannot be replaced")
        self._store(bundle, value)

    def _store(self, bundle: Bundle, value: Any) -> None:
        assert self.number is not None
        (bundle._floats if self.number is float else bundle._words)[self.word] = self.number(value)

    def fill(self, bundle: Bundle, value: Any) -> Any:
        """Store the first value, and return what the compiler must know of it."""
        if value is None:
            raise TypeError(f"{type(bundle).__name__} needs a value for {self.name}")
        if self.number is not None:
            self._store(bundle, value)
            return _NUMBERS[self.number]
        bundle._held[self.name] = value
        if self.constant:
            return _function_type(value) if callable(value) else types.literal(value)
        if isinstance(value, Bundle):
            bundle._words[self.word] = value._address
            return value._numba_type_
        if not (isinstance(value, np.ndarray) and value.flags.c_contiguous and value.ndim in (1, 2, 3)):
            raise TypeError(f"{self.name} must be a contiguous array of one to three dimensions")
        for offset, number in enumerate((value.ctypes.data, *value.shape)):
            bundle._words[self.word + offset] = number
        return _array_type(value.dtype, value.ndim, value.flags.writeable)


_inlined_functions: dict[Any, Any] = {}  # By the type that stands for each.


@functools.cache
def _function_type(function: Any) -> Any:
    """The type of a `Final` field that holds a function. Its name changes with the code, as the cache needs."""
    try:
        kind = types.Dummy(f"function_{fingerprint(getattr(function, 'py_func', function))}")
    except UnknownValueError:
        kind = types.Dummy(f"function_{uuid.uuid4().hex}")
    _inlined_functions.setdefault(kind, function if isinstance(function, Dispatcher) else inlined(function))
    return kind


class BundleType(types.Type):
    def __init__(self, module: str, name: str, members: dict[str, Any], fixed: tuple[str, ...]) -> None:
        self.owner, self.members, self.fixed = f"{module}.{name}", members, fixed
        super().__init__(f"{name}_{hashlib.sha256(f'{self.owner}{members}{fixed}'.encode()).hexdigest()[:12]}")

    def pointer(self, builder: Any, bundle: Any, name: str, offset: int = 0) -> Any:
        return builder.gep(bundle, [_WORD(list(self.members).index(name) * _SLOT + offset)])


@functools.cache
def _bundle_type(
    module: str, name: str, fields: tuple[str, ...], kinds: tuple[Any, ...], fixed: tuple[str, ...]
) -> BundleType:
    return BundleType(module, name, dict(zip(fields, kinds, strict=True)), fixed)


@functools.cache
def _array_type(dtype: np.dtype, ndim: int, is_writable: bool) -> Any:
    return typeof(np.empty((1,) * ndim, dtype)).copy(readonly=not is_writable)


@register_model(BundleType)
class _BundleModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: BundleType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@infer_getattr
class _BundleAttributes(AttributeTemplate):
    key = BundleType

    def generic_resolve(self, kind: BundleType, name: str) -> Any:
        if kind.members.get(name) in _inlined_functions:
            return types.Dispatcher(_inlined_functions[kind.members[name]])
        if name in kind.members:
            return types.unliteral(kind.members[name])
        return type_of(self.context, kind, name)


@lower_getattr_generic(BundleType)
def _read(context: Any, builder: Any, kind: BundleType, bundle: Any, name: str) -> Any:
    if name not in kind.members:
        return read(context, builder, kind, bundle, name)
    member = kind.members[name]
    if member in _inlined_functions:
        return context.get_dummy_value()  # Its type tells all.
    if isinstance(member, types.Literal):
        return context.get_constant(types.unliteral(member), member.literal_value)

    def fixed(offset: int) -> Any:
        word = builder.load(kind.pointer(builder, bundle, name, offset))
        word.set_metadata("invariant.load", builder.module.add_metadata([]))  # Lets LLVM hoist it.
        return word

    if member in _NUMBERS.values():
        word = fixed(0) if name in kind.fixed else builder.load(kind.pointer(builder, bundle, name))
        if member == types.float64:
            return builder.bitcast(word, ir.DoubleType())
        return context.cast(builder, word, types.int64, member)

    if isinstance(member, BundleType):
        return builder.inttoptr(fixed(0), _WORD.as_pointer())
    element = context.get_data_type(member.dtype)
    size = _WORD(context.get_abi_sizeof(element))
    shape = [fixed(1 + axis) for axis in range(member.ndim)]
    strides = [functools.reduce(builder.mul, shape[axis + 1 :], size) for axis in range(member.ndim)]
    parts = {
        "nitems": functools.reduce(builder.mul, shape),
        "itemsize": size,
        "data": builder.inttoptr(fixed(0), element.as_pointer()),
        "shape": cgutils.pack_array(builder, shape),
        "strides": cgutils.pack_array(builder, strides),
    }
    model, array = context.data_model_manager[member], context.get_constant_null(member)
    for part, value in parts.items():  # numba's own way takes three times the instructions.
        array = model.set(builder, array, value, part)
    return array


@lower_setattr_generic(BundleType)
def _write(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    kind, given = signature.args
    member = kind.members.get(name)
    if member not in _NUMBERS.values() or name in kind.fixed:
        raise errors.TypingError(f"{name} cannot be replaced in compiled code")
    value = context.cast(builder, args[1], given, member)
    word = builder.zext(value, _WORD) if member == types.boolean else builder.bitcast(value, _WORD)
    builder.store(word, kind.pointer(builder, args[0], name))


@lower_constant(BundleType)
def _name(context: Any, builder: Any, kind: BundleType, bundle: Bundle) -> Any:
    if not isinstance(bundle, Singleton):
        raise errors.TypingError("compiled code takes a bundle as an argument, and not as a global")
    words = ir.ArrayType(_WORD, len(kind.members) * _SLOT)
    memory = builder.module.globals.get(bundle.symbol) or ir.GlobalVariable(builder.module, words, bundle.symbol)
    return builder.bitcast(memory, _WORD.as_pointer())


@unbox(BundleType)
def _unbox(kind: BundleType, bundle: Any, c: Any) -> NativeValue:
    address = c.pyapi.object_getattr_string(bundle, "_address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer, is_error=cgutils.is_not_null(c.builder, c.pyapi.err_occurred()))


def _key(function: Callable[..., Any]) -> tuple[str, str]:
    owner, _, name = function.__qualname__.rpartition(".")
    return f"{function.__module__}.{owner}", name


def method(function: Function, *, allocates: bool = False) -> Function:
    """Like `@kernel`, in the body of a bundle's class."""
    compiled = Dispatcher(function, allocates=allocates, error_model="numpy", boundscheck=False)
    key, kind = _key(function), types.Dispatcher(compiled)
    _methods[key] = compiled

    @lower_builtin(key, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.get_function(kind, signature)(builder, args)

    return compiled


def when_compiled(attribute: Any, getter: Callable[..., Any] | None = None) -> None:
    """Offer a bundle's property in compiled code, through `getter` if its own code does not compile."""
    getter = getter or attribute.fget
    _attributes[_key(attribute.fget)] = Dispatcher(getter, allocates=True, boundscheck=False)


def type_of(context: Any, bundle: Any, name: str) -> Any:
    """None if the bundle has no such method or attribute."""
    if compiled := _attributes.get((bundle.owner, name)):
        return types.Dispatcher(compiled).get_call_type(context, (bundle,), {}).return_type
    if (bundle.owner, name) not in _methods:
        return None

    class Method(AbstractTemplate):
        key = bundle.owner, name

        def generic(self, args: Any, keywords: Any) -> Any:
            return types.Dispatcher(_methods[self.key]).get_call_type(context, (bundle, *args), keywords).as_method()

    return types.BoundFunction(Method, bundle)


def read(context: Any, builder: Any, bundle: Any, value: Any, name: str) -> Any:
    kind = types.Dispatcher(_attributes[bundle.owner, name])
    return context.get_function(kind, kind.get_call_type(context.typing_context, (bundle,), {}))(builder, [value])
