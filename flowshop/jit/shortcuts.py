"""Spares numba work whose answer is already known. None of this changes the code that it makes.

They replace private methods, which is safe because the package asks for one minor version of numba.
"""

import functools
from types import BuiltinFunctionType
from typing import Any

from numba.core import ir, targetconfig, types
from numba.core.base import BaseContext
from numba.core.registry import cpu_target
from numba.core.typing import npydecl

_WITHOUT_VARIABLES = frozenset({str, int, bool, type(None), ir.Loc})


def take_shortcuts() -> None:
    _remember_plain_operations()
    _skip_array_rules_for_numbers()
    ir.Inst._rec_list_vars = _variables_in
    BaseContext.get_abi_sizeof = _remembered_by_text(BaseContext.get_abi_sizeof)
    defaults: Any = functools.cache(lambda kind: {name: option.default for name, option in kind.options.items()})
    targetconfig.TargetConfig.values = lambda flags: defaults(type(flags)) | flags._values


def _remember_plain_operations() -> None:
    """Type inference asks again and again what an operator gives, and each time numba tries every rule for it."""
    context = cpu_target.typing_context
    known: dict[Any, Any] = {}
    resolve = context.resolve_function_type

    def resolve_function_type(function: Any, args: Any, keywords: Any) -> Any:
        if keywords or not isinstance(function, BuiltinFunctionType):
            return resolve(function, args, keywords)
        if signature := known.get(key := (function, *args)):
            return signature
        signature, kind = resolve(function, args, keywords), context._lookup_global(function)
        # An operator that is itself compiled has one version for each set of options, and is not remembered.
        if signature and getattr(kind, "_impl_keys", {}).get(signature.args) is function:
            known[key] = signature
        return signature

    context.resolve_function_type = resolve_function_type


def _skip_array_rules_for_numbers() -> None:
    """numba would search NumPy's loops first, and only then see that no operand is an array."""
    generic = npydecl.NumpyRulesArrayOperator.generic

    def for_arrays(rule: Any, args: Any, keywords: Any) -> Any:
        return generic(rule, args, keywords) if any(isinstance(arg, types.ArrayCompatible) for arg in args) else None

    npydecl.NumpyRulesArrayOperator.generic = for_arrays


def _variables_in(instruction: Any, value: Any) -> list[Any]:
    """As numba's, but it passes over names and numbers without a call for each."""
    if isinstance(value, ir.Var):
        return [value]
    if isinstance(value, ir.Inst):
        return list(value.list_vars())
    found = []
    for part in value.values() if isinstance(value, dict) else value if isinstance(value, list | tuple) else ():
        if type(part) is ir.Var:
            found.append(part)
        elif type(part) not in _WITHOUT_VARIABLES:
            found += _variables_in(instruction, part)
    return found


def _remembered_by_text(size_of: Any) -> Any:
    """LLVM tells a type's size only after it has parsed a whole module."""
    sizes: dict[str, int] = {}
    return lambda context, kind: sizes.get(str(kind)) or sizes.setdefault(str(kind), size_of(context, kind))
