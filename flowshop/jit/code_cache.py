"""Where compiled code is kept: a file for each function and signature, named by a hash of all that it is made from.

numba's own cache misses an edit to a callee in another file, needs the source on disk, and shares an index
between processes. Here a file appears whole or not at all, so nothing needs a lock.
"""

import functools
import hashlib
import sys
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.core.registry import cpu_target

from flowshop.common.cache import cache_folder
from flowshop.jit.fingerprint import UnknownValueError, fingerprint

_PACKAGE = Path(__file__).parent.parent


def path_for(function: FunctionType, signature: Any, options: dict[str, Any]) -> Path | None:
    """Where the code of a function is kept. None for code that must not be."""
    arguments = " ".join(map(_spelled, signature))
    if " at 0x" in arguments:  # A function as an argument is known by its address alone.
        return None
    try:
        content = fingerprint(function)
    except UnknownValueError:
        return None
    processor = cpu_target.target_context.codegen().magic_tuple()
    key = hashlib.sha256(f"{content} {arguments} {sorted(options.items())} {processor}".encode()).hexdigest()[:24]
    return _folder_of(function) / f"{function.__name__}-{key}.code"


def holds(function: FunctionType) -> bool:
    """Whether the cache has code under this function's name, for any types."""
    return any(_folder_of(function).glob(f"{function.__name__}-*.code"))


def _folder_of(function: FunctionType) -> Path:
    return _folder("kernels" if function.__module__.startswith("flowshop.kernels.") else "search")


def _spelled(kind: Any) -> str:
    """The name of a named tuple's type lacks its fields."""
    inner = kind.types if isinstance(kind, numba.types.BaseTuple) else ()
    return f"{kind}{getattr(kind, 'fields', '')}{list(map(_spelled, inner))}"


@functools.cache
def _folder(layer: str) -> Path:
    """Named after the libraries, and after our sources up to this layer: the search calls the kernels."""
    sha = hashlib.sha256(f"{sys.version} {numba.__version__} {np.__version__}".encode())
    for name in dict.fromkeys(("jit", "kernels", layer)):
        for source in sorted((_PACKAGE / name).rglob("*.py")):
            sha.update(source.read_bytes())
    return cache_folder() / "compiled" / f"{layer}-{sha.hexdigest()[:16]}"
