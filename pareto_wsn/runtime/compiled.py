"""What the solver's Numba kernels share: their compile options, and operations on bitsets.

A bitset is an array of 64-bit words, and `bit` is an index into it. The two vector operations are
written in portable LLVM IR, which becomes masked SIMD instructions where the processor has them.
"""

import hashlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numpy.typing import NDArray
from scipy.sparse import csr_array

# Numba's stubs know neither these options nor that an intrinsic's first parameter is not the caller's.
njit: Any = numba.njit
intrinsic: Any = extending.intrinsic

Bits = NDArray[np.uint64]
NONE = np.uint64(0)
ONE = np.uint64(1)

# Kernels allocate nothing, so they need no reference counts, whose atomic updates would slow other threads.
_OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy", "fastmath": True}


def inner(function: Callable[..., Any]) -> Any:
    """A kernel that only other kernels call."""
    return njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """An inner kernel so short that passing its arguments would cost more than running it."""
    return njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function)


def kernel(function: Callable[..., Any], **overrides: Any) -> Any:
    """A kernel that Python calls. It is cached on disk, with all that it calls."""
    # Numba notices a change in the kernel's own file only, so the name carries a digest of its folder, and of
    # the folders of the kernels that its file imports.
    called = [value.py_func for value in function.__globals__.values() if extending.is_jitted(value)]
    folders = {Path(own.__code__.co_filename).parent for own in (function, *called)} - {Path(__file__).parent}
    sources = [Path(__file__), *sorted(path for folder in folders for path in folder.glob("*.py"))]
    function.__qualname__ += hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()[:8]
    options = _OPTIONS | {"no_cfunc_wrapper": True} | overrides
    try:
        return njit(cache=True, **options)(function)
    except RuntimeError:  # there is no folder to write to, so each run compiles anew
        return njit(**options)(function)


def pack(bits: NDArray[np.bool_]) -> Bits:
    """Booleans as bitsets along the last axis, whose length is a multiple of 64."""
    return np.ascontiguousarray(np.packbits(bits, axis=-1, bitorder="little")).view(np.uint64)


def bitsets_of(matrix: csr_array, words: int, bit: NDArray[np.int64] | None = None) -> Bits:
    """Each row as a bitset, in which a column has its own number or its `bit`."""
    bits = matrix.indices if bit is None else bit[matrix.indices]
    masks = matrix.data.astype(np.uint64) << (bits % 64).astype(np.uint64)
    # Entries of one word add up, which for distinct bits is their union.
    return csr_array((masks, bits // 64, matrix.indptr), shape=(matrix.shape[0], words)).toarray()


@inner
def bit_mask(bit: int) -> np.uint64:
    return ONE << np.uint64(bit & 63)


@inner
def has(bitset: Bits, bit: int) -> bool:
    return bitset[bit >> 6] & bit_mask(bit) != NONE


@inner
def put(bitset: Bits, bit: int) -> None:
    bitset[bit >> 6] |= bit_mask(bit)


@inner
def drop(bitset: Bits, bit: int) -> None:
    bitset[bit >> 6] &= ~bit_mask(bit)


@inner
def meet(these: Bits, those: Bits) -> bool:
    common = NONE
    for word in range(len(these)):
        common |= these[word] & those[word]
    return bool(common)


@intrinsic
def lowest(_typing: Any, word: Any) -> Any:
    """The lowest set bit of a word that is not zero."""
    return types.int64(types.uint64), lambda _c, builder, _s, args: builder.cttz(args[0], ir.IntType(1)(0))


@intrinsic
def popcount(_typing: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda _c, builder, _s, args: builder.ctpop(args[0])


_LONG = ir.IntType(64)
_SHORT = ir.IntType(16)
_MASK = ir.VectorType(ir.IntType(1), 64)
_SHORTS = ir.VectorType(_SHORT, 64)
_FLOATS = ir.VectorType(ir.FloatType(), 64)


def _address(
    context: Any, builder: Any, signature: Any, args: Any, argument: int, index: ir.Value
) -> ir.Value:
    array = context.make_array(signature.args[argument])(context, builder, args[argument])
    return builder.gep(array.data, [index])


def _repeated(builder: ir.IRBuilder, short: ir.Value) -> ir.Value:
    first = builder.insert_element(_SHORTS(None), short, _LONG(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), 64)(None))


@intrinsic
def lightest_bit(_typing: Any, rows: Any, count: Any, weights: Any, words: Any, among: Any) -> Any:
    """Of the bits `among`, the one of least weight, as 64 * weight + bit.

    A bit weighs the sum of `weights[row]` over the first `count` of `rows` whose `words[row]` holds it.
    Rows and weights are uint16, and the weights of the rows must add up to less than 65,535.
    """

    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        def item(argument: int, index: ir.Value) -> ir.Value:
            return builder.load(_address(context, builder, signature, args, argument, index))

        total = cgutils.alloca_once_value(builder, _SHORTS(None))
        with cgutils.for_range(builder, args[1]) as loop:
            row = builder.zext(item(0, loop.index), _LONG)
            before = builder.load(total)
            after = builder.add(before, _repeated(builder, item(2, row)))
            builder.store(builder.select(builder.bitcast(item(3, row), _MASK), after, before), total)
        sums = builder.select(builder.bitcast(args[4], _MASK), builder.load(total), _SHORTS([0xFFFF] * 64))
        shape = ir.FunctionType(_SHORT, [_SHORTS])
        minimum = cgutils.get_or_insert_function(builder.module, shape, "llvm.vector.reduce.umin.v64i16")
        least = builder.call(minimum, [sums])
        ties = builder.bitcast(builder.icmp_unsigned("==", sums, _repeated(builder, least)), _LONG)
        bit = builder.cttz(ties, ir.IntType(1)(0))
        return builder.or_(builder.shl(builder.zext(least, _LONG), _LONG(6)), bit)

    return types.int64(rows, types.int64, weights, words, types.uint64), build


@intrinsic
def weight_of(_typing: Any, weights: Any, wanted: Any, words: Any, bits: Any, first: Any, last: Any) -> Any:
    """The sum of the float32 `weights` over the `wanted` bits of a sparse bitset.

    For each i from `first` up to `last`, the bitset's word number `words[i]` is `bits[i]`.
    """

    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        address = partial(_address, context, builder, signature, args)
        total = cgutils.alloca_once_value(builder, _FLOATS(None))
        with cgutils.for_range(builder, args[5], start=args[4]) as loop:
            word = builder.load(address(2, loop.index))
            mask = builder.and_(builder.load(address(3, loop.index)), builder.load(address(1, word)))
            start = builder.bitcast(address(0, builder.shl(word, _LONG(6))), _FLOATS.as_pointer())
            before = builder.load(total)
            after = builder.fadd(before, builder.load(start, align=4))
            builder.store(builder.select(builder.bitcast(mask, _MASK), after, before), total)
        shape = ir.FunctionType(ir.FloatType(), [ir.FloatType(), _FLOATS])
        add_up = cgutils.get_or_insert_function(builder.module, shape, "llvm.vector.reduce.fadd.v64f32")
        return builder.call(add_up, [ir.FloatType()(0), builder.load(total)], fastmath=("fast",))

    return types.float32(weights, wanted, words, bits, types.int64, types.int64), build
