"""The soft maximum, softness × log(sum(exp(value / softness))), for one node in each lane.

What is left of a schedule takes as long as its longest path, but nobody knows yet which path that will be. The soft
maximum of their estimates counts the long paths most. Each term's share of the sum is how much its value matters.

`exp` and `log` are (1 + x / 256)²⁵⁶ and its inverse. That is close enough, and the same on every processor.
"""

from typing import Any

from flowshop.common.arrays import Array
from flowshop.jit.compiler import inlined
from flowshop.jit.lanes import larger, load, real, square_root, store

_SQUARINGS = 8
_POWER = 2**_SQUARINGS
LEAST_EXPONENT = -20.0  # Products of smaller terms could be subnormal, which is slow.


@inlined
def log(x: Any) -> Any:
    for _ in range(_SQUARINGS):
        x = square_root(x)
    return (x - real(x, 1)) * real(x, _POWER)


@inlined
def exponentiate(rows: Array, count: int, softness: float) -> Any:
    """Replace each of the first `count` rows by exp((row − peak) / softness), and return the peak: their maximum."""
    peak = load(rows, 0)
    for k in range(1, count):
        peak = larger(peak, load(rows, k))
    for k in range(count):
        exponent = larger((load(rows, k) - peak) * real(peak, 1 / softness), real(peak, LEAST_EXPONENT))
        power = real(peak, 1) + exponent * real(peak, 1 / _POWER)
        for _ in range(_SQUARINGS):
            power = power * power
        store(rows, k, power)
    return peak
