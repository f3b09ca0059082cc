"""Named bundles of numbers and arrays, which Python and compiled code share through one pointer."""

import functools
import hashlib
import inspect
import typing
from typing import Any, ClassVar, Final

import numpy as np
from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)

_WORD = ir.IntType(64)
_SLOT = 3  # Words per field: a number or an address, then up to two lengths.
_NUMBERS = {int: types.int64, float: types.float64, bool: types.boolean}


@typing.dataclass_transform(kw_only_default=True)
class Bundle:
    """Subclass it like a dataclass. A field is a number, a contiguous 1-D or 2-D array, or a bundle.

    Both sides can assign to `int` and `float` fields. A `Final` field is a compile-time constant: each
    value gets code of its own, without the branches that the value rules out.
    """

    _fields: ClassVar[dict[str, "_Field"]]

    def __init_subclass__(cls) -> None:
        cls._fields = {}
        for index, (name, annotation) in enumerate(inspect.get_annotations(cls).items()):
            cls._fields[name] = _Field(name, index * _SLOT, annotation, getattr(cls, name, None))
            setattr(cls, name, cls._fields[name])

    def __init__(self, **values: Any) -> None:
        memory = np.zeros(len(self._fields) * _SLOT, np.int64)
        self._address = memory.ctypes.data
        self._words, self._floats = memory.data, memory.view(np.float64).data
        self._held: dict[str, Any] = {}
        kinds = tuple(field.fill(self, values.pop(name, field.default)) for name, field in self._fields.items())
        if values:
            raise TypeError(f"{type(self).__name__} has no field {next(iter(values))!r}")
        self._numba_type_ = _bundle_type(type(self).__name__, tuple(zip(self._fields, kinds, strict=True)))


class _Field:
    def __init__(self, name: str, word: int, annotation: Any, default: Any) -> None:
        self.name, self.word, self.default = name, word, default
        self.number = annotation if annotation in _NUMBERS else None
        self.constant = typing.get_origin(annotation) is Final

    def __get__(self, bundle: Bundle, owner: type) -> Any:
        if self.number is None:
            return bundle._held[self.name]
        return bundle._floats[self.word] if self.number is float else self.number(bundle._words[self.word])

    def __set__(self, bundle: Bundle, value: Any) -> None:
        if self.number is None:
            raise AttributeError(f"{self.name} cannot be replaced; write into it instead")
        (bundle._floats if self.number is float else bundle._words)[self.word] = self.number(value)

    def fill(self, bundle: Bundle, value: Any) -> Any:
        """Store the first value, and return what the compiler must know of it."""
        if self.number is not None:
            self.__set__(bundle, value)
            return _NUMBERS[self.number]
        bundle._held[self.name] = value
        if self.constant:
            return types.literal(value)
        if isinstance(value, Bundle):
            bundle._words[self.word] = value._address
            return value._numba_type_
        if not (isinstance(value, np.ndarray) and value.flags.c_contiguous and value.ndim in (1, 2)):
            raise TypeError(f"{self.name} must be a contiguous array of one or two dimensions")
        for offset, number in enumerate((value.ctypes.data, *value.shape)):
            bundle._words[self.word + offset] = number
        return _array_type(value.dtype, value.ndim)


class BundleType(types.Type):
    def __init__(self, name: str, members: dict[str, Any]) -> None:
        self.members = members
        super().__init__(f"{name}_{hashlib.sha256(str(members).encode()).hexdigest()[:12]}")

    def pointer(self, builder: Any, bundle: Any, name: str, offset: int = 0) -> Any:
        return builder.gep(bundle, [_WORD(list(self.members).index(name) * _SLOT + offset)])


@functools.cache
def _bundle_type(name: str, members: tuple[tuple[str, Any], ...]) -> BundleType:
    return BundleType(name, dict(members))


@functools.cache
def _array_type(dtype: np.dtype, ndim: int) -> Any:
    return typeof(np.empty((1,) * ndim, dtype))


@register_model(BundleType)
class _BundleModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: BundleType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@infer_getattr
class _BundleAttributes(AttributeTemplate):
    key = BundleType

    def generic_resolve(self, kind: BundleType, name: str) -> Any:
        return types.unliteral(kind.members[name]) if name in kind.members else None


@lower_getattr_generic(BundleType)
def _read(context: Any, builder: Any, kind: BundleType, bundle: Any, name: str) -> Any:
    member = kind.members[name]
    if isinstance(member, types.Literal):
        return context.get_constant(types.unliteral(member), member.literal_value)
    if member in _NUMBERS.values():
        word = builder.load(kind.pointer(builder, bundle, name))
        if member == types.float64:
            return builder.bitcast(word, ir.DoubleType())
        return context.cast(builder, word, types.int64, member)

    def fixed(offset: int) -> Any:
        word = builder.load(kind.pointer(builder, bundle, name, offset))
        word.set_metadata("invariant.load", builder.module.add_metadata([]))  # Lets LLVM hoist it.
        return word

    if isinstance(member, BundleType):
        return builder.inttoptr(fixed(0), _WORD.as_pointer())
    array = context.make_array(member)(context, builder)
    size = _WORD(context.get_abi_sizeof(context.get_data_type(member.dtype)))
    shape = [fixed(1 + axis) for axis in range(member.ndim)]
    strides = [builder.mul(shape[1], size), size] if member.ndim == 2 else [size]
    data = builder.inttoptr(fixed(0), array.data.type)
    context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None)
    return array._getvalue()


@lower_setattr_generic(BundleType)
def _write(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    kind, given = signature.args
    member = kind.members[name]
    if member not in (types.int64, types.float64):
        raise TypeError(f"{name} cannot be assigned in compiled code")
    value = context.cast(builder, args[1], given, member)
    builder.store(builder.bitcast(value, _WORD), kind.pointer(builder, args[0], name))


@unbox(BundleType)
def _unbox(kind: BundleType, bundle: Any, c: Any) -> NativeValue:
    address = c.pyapi.object_getattr_string(bundle, "_address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer, is_error=cgutils.is_not_null(c.builder, c.pyapi.err_occurred()))
