"""The form that Lanes take with AVX2, where they fill two registers.

Left to itself, LLVM packs a mask of sixteen lanes into bytes and unpacks it at every use. Here a
mask stays as wide as the numbers, and only the processor's own instructions touch it.
"""

from typing import Any

from llvmlite import ir
from numba import config
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features

from sim.backend.vectors import WIDTH, Vectors

_HALF = WIDTH // 2
_I8, _I16, _I32 = (ir.IntType(bits) for bits in (8, 16, 32))
_FLOATS, _INTS = ir.VectorType(ir.FloatType(), _HALF), ir.VectorType(_I32, _HALF)
_BYTES, _SHORTS = ir.VectorType(_I8, 4 * _HALF), ir.VectorType(_I16, 2 * _HALF)
_PREDICATES = {"==": 0, "<": 17, "<=": 18, ">=": 29, ">": 30}  # each is false for a NaN


def suits_this_processor() -> bool:
    """AVX-512 has registers for masks, and needs no help."""
    given = config.CPU_FEATURES
    features = (get_host_cpu_features() if given is None else given).split(",")
    return "+avx2" in features and "+avx512f" not in features


class Avx2Vectors(Vectors):
    flags = Vectors.ints

    def compare(self, b: Any, sign: str, x: Any, y: Any) -> Any:
        halves = [
            _call(b, "avx.cmp.ps.256", _FLOATS, *pair, _I8(_PREDICATES[sign]))
            for pair in _halves(b, x, y)
        ]
        return b.bitcast(_joined(b, halves), self.flags)

    def select(self, b: Any, mask: Any, x: Any, y: Any) -> Any:
        parts = _halves(b, y, x, b.bitcast(mask, self.floats))
        return _joined(b, [_call(b, "avx.blendv.ps.256", _FLOATS, *each) for each in parts])

    def keep(self, b: Any, mask: Any, x: Any) -> Any:
        return b.bitcast(b.and_(mask, b.bitcast(x, self.ints)), self.floats)

    def any_set(self, b: Any, mask: Any) -> Any:
        (low,), (high,) = _halves(b, mask)
        return b.icmp_unsigned("!=", _signs(b, b.or_(low, high)), _I32(0))

    def bits(self, b: Any, mask: Any) -> Any:
        low, high = (_signs(b, half) for (half,) in _halves(b, mask))
        return b.or_(low, b.shl(high, _I32(_HALF)))

    def byte_sum(self, b: Any, word: Any) -> Any:
        def of_half(half: Any) -> Any:
            pairs = _call(b, "avx2.pmadd.ub.sw", _SHORTS, b.bitcast(half, _BYTES), _BYTES(1))
            return _call(b, "avx2.pmadd.wd", _INTS, pairs, _SHORTS(1))

        return _joined(b, [of_half(half) for (half,) in _halves(b, word)])


def _call(b: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [each.type for each in arguments])
    function = cgutils.get_or_insert_function(b.module, signature, f"llvm.x86.{name}")
    return b.call(function, arguments)


def _signs(b: Any, half: Any) -> Any:
    return _call(b, "avx.movmsk.ps.256", _I32, b.bitcast(half, _FLOATS))


def _halves(b: Any, *vectors: Any) -> list[list[Any]]:
    picks = (_INTS(list(range(first, first + _HALF))) for first in (0, _HALF))
    return [[b.shuffle_vector(each, each, pick) for each in vectors] for pick in picks]


def _joined(b: Any, halves: list[Any]) -> Any:
    return b.shuffle_vector(*halves, Vectors.ints(list(range(WIDTH))))
