"""exp and log without calls or branches, so that a loop which uses them is vectorised.

The C library's versions handle one number at a time, and would take most of a sweep's time. These
are within 2 ulp of the truth, and give the same bits on every processor with a fused multiply-add.
"""

import math
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

# ln 2, split so that a multiple of the first part by an exponent is exact.
_LN2_HIGH = 2977044471 / 2**32
_LN2_LOW = 1.9082149292705877e-10
_ROUNDER = 1.5 * 2**52  # adding it leaves the nearest integer in the low bits
_ROUNDER_BITS = 0x4338000000000000
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD

_inlined = numba.njit(error_model="numpy", forceinline=True)


def _reinterpret(source: Any, target: Any) -> Any:
    def typing(typing_context: Any, value: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.bitcast(arguments[0], context.get_value_type(target))

        return target(source), build

    return intrinsic(typing)


@intrinsic
def _fused(typing_context: Any, a: Any, b: Any, c: Any) -> Any:
    """a*b + c, in one instruction where there is one."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        double = ir.DoubleType()
        kind = ir.FunctionType(double, [double] * 3)
        function = builder.module.declare_intrinsic("llvm.fmuladd", [double], kind)
        return builder.call(function, arguments)

    return numba.float64(numba.float64, numba.float64, numba.float64), build


_bits = _reinterpret(numba.float64, numba.int64)
_from_bits = _reinterpret(numba.int64, numba.float64)


@_inlined
def exp(x: float) -> float:
    x = -746.0 if x < -746.0 else x
    x = 710.0 if x > 710.0 else x
    shifted = _fused(x, 1 / _LN2_HIGH, _ROUNDER)
    twos = shifted - _ROUNDER
    r = _fused(twos, -_LN2_LOW, _fused(twos, -_LN2_HIGH, x))
    # Taylor's series to degree 13, in Estrin's order, whose chains of dependence are short.
    r2 = r * r
    r4 = r2 * r2
    low = _fused(r2, _fused(r, 1 / 120, 1 / 24), _fused(r, 1 / 6, 1 / 2))
    middle = _fused(r2, _fused(r, 1 / 362880, 1 / 40320), _fused(r, 1 / 5040, 1 / 720))
    top = _fused(r, 1 / 6227020800, 1 / 479001600)
    high = _fused(r2, top, _fused(r, 1 / 39916800, 1 / 3628800))
    series = 1.0 + _fused(r2, _fused(r4, _fused(r4, high, middle), low), r)
    # Two factors, since 2**exponent alone may be out of range.
    exponent = _bits(shifted) - _ROUNDER_BITS
    half = exponent >> 1
    return series * _from_bits((half + 1023) << 52) * _from_bits((exponent - half + 1023) << 52)


@_inlined
def log(x: float) -> float:
    subnormal = x < 2.0**-1022
    bits = _bits(x * 2.0**54 if subnormal else x)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    f = _from_bits(bits - (exponent << 52)) - 1.0
    twos = _from_bits(exponent + _ROUNDER_BITS) - (_ROUNDER + 54.0 if subnormal else _ROUNDER)
    # log(1 + f) = 2*atanh(s), and 2*s = f - s*f.
    s = f / (2.0 + f)
    u = s * s
    u2 = u * u
    u4 = u2 * u2
    low = _fused(u2, _fused(u, 2 / 9, 2 / 7), _fused(u, 2 / 5, 2 / 3))
    middle = _fused(u2, _fused(u, 2 / 17, 2 / 15), _fused(u, 2 / 13, 2 / 11))
    tail = _fused(u4, _fused(u4, _fused(u, 2 / 21, 2 / 19), middle), low)
    value = _fused(twos, _LN2_HIGH, f - _fused(s, _fused(-u, tail, f), twos * -_LN2_LOW))
    value = value if x < math.inf else x
    value = -math.inf if x == 0.0 else value
    return math.nan if x < 0.0 else value
