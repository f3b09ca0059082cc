import os
import subprocess
import sys

_SCRIPT = """
import hashlib, sys
import numpy as np
from flowshop.jit import code, lowering
from flowshop.jit.compiler import kernel

if sys.argv[1] == "without":
    lowering.take_shortcuts = lambda: None

@kernel
def mixed(values, k):
    total = 0.0
    for place, value in enumerate(values[1:]):
        total += max(value, k) / (place + 1) + (value >> 1 == k) - values[-1] % 3
    return total

print(mixed(np.arange(9), 2), sorted(hashlib.sha256(one.bitcode).hexdigest() for one in code.by_symbol.values()))
"""


def test_the_shortcuts_leave_the_code_as_it_is(tmp_path):
    def compiled(way):
        environment = os.environ | {"FLOWSHOP_CACHE": str(tmp_path / way), "PYTHONHASHSEED": "0"}
        return subprocess.check_output([sys.executable, "-c", _SCRIPT, way], env=environment, text=True)

    assert compiled("with") == compiled("without") != ""
