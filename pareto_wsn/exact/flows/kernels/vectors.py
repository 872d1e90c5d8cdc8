"""Eight float32 numbers at once, for kernels whose rows are too short for the compiler to vectorise."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from pareto_wsn.runtime.compiled import intrinsic

VECTOR_WIDTH = 8
_FLOATS = ir.VectorType(ir.FloatType(), VECTOR_WIDTH)


class _Vector(types.Type):
    pass


_VECTOR = _Vector("float32x8")
extending.register_model(_Vector)(
    lambda manager, kind: extending.models.PrimitiveModel(manager, kind, _FLOATS)
)


def _address(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    offset = builder.add(builder.mul(args[1], builder.extract_value(array.shape, 1)), args[2])
    return builder.bitcast(builder.gep(array.data, [offset]), _FLOATS.as_pointer())


@intrinsic
def load(_typing: Any, table: Any, row: Any, column: Any) -> Any:
    """From that column on, in a contiguous table."""
    return _VECTOR(table, types.int64, types.int64), lambda *call: call[1].load(_address(*call), align=4)


@intrinsic
def store(_typing: Any, table: Any, row: Any, column: Any, vector: Any) -> Any:
    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> None:
        builder.store(args[3], _address(context, builder, signature, args), align=4)

    return types.void(table, types.int64, types.int64, vector), build


@intrinsic
def repeated(_typing: Any, number: Any) -> Any:
    def build(_context: Any, builder: ir.IRBuilder, _signature: Any, args: Any) -> ir.Value:
        first = builder.insert_element(_FLOATS(None), args[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), VECTOR_WIDTH)(None))

    return _VECTOR(types.float32), build


@intrinsic
def lanes(_typing: Any, byte: Any) -> Any:
    """1 in the lanes whose bits are set, and 0 in the others."""
    mask = ir.VectorType(ir.IntType(1), VECTOR_WIDTH)
    return _VECTOR(types.uint8), lambda _c, builder, _s, args: builder.uitofp(
        builder.bitcast(args[0], mask), _FLOATS
    )


@intrinsic
def any_positive(_typing: Any, vector: Any) -> Any:
    def build(_context: Any, builder: ir.IRBuilder, _signature: Any, args: Any) -> ir.Value:
        byte = ir.IntType(VECTOR_WIDTH)
        positive = builder.bitcast(builder.fcmp_ordered(">", args[0], _FLOATS(None)), byte)
        return builder.icmp_unsigned("!=", positive, byte(0))

    return types.boolean(vector), build


@intrinsic
def summed(_typing: Any, vector: Any) -> Any:
    def build(_context: Any, builder: ir.IRBuilder, _signature: Any, args: Any) -> ir.Value:
        shape = ir.FunctionType(ir.FloatType(), [ir.FloatType(), _FLOATS])
        add_up = cgutils.get_or_insert_function(builder.module, shape, "llvm.vector.reduce.fadd.v8f32")
        return builder.call(add_up, [ir.FloatType()(-0.0), args[0]], fastmath=("fast",))

    return types.float32(vector), build


def _lane_by_lane(build: Callable[[ir.IRBuilder, ir.Value, ir.Value], ir.Value]) -> Any:
    def typed(_typing: Any, these: Any, those: Any) -> Any:
        return _VECTOR(_VECTOR, _VECTOR), lambda _context, builder, _signature, args: build(builder, *args)

    return intrinsic(typed)


plus = _lane_by_lane(lambda builder, a, b: builder.fadd(a, b))
minus = _lane_by_lane(lambda builder, a, b: builder.fsub(a, b))
times = _lane_by_lane(lambda builder, a, b: builder.fmul(a, b))
greater = _lane_by_lane(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
lesser = _lane_by_lane(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
