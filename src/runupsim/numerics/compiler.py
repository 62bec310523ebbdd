"""All that is asked of Numba."""

from collections.abc import Callable
from typing import Any

import numba
from numba import types
from numba.extending import intrinsic

from .machine_code import Kinds

# Everything in LLVM's fast-math but the assumption that NaN and infinity never occur.
_REORDER = {"contract", "reassoc", "nsz", "arcp"}
_DEFAULTS = {"cache": True, "nogil": True, "error_model": "numpy", "fastmath": _REORDER}


def wrap(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return numba.njit(**(_DEFAULTS | options))(function)


def entry_point(
    function: Callable[..., None], options: dict[str, Any], kinds: Kinds
) -> tuple[str, str]:
    """The LLVM code and the name of a function that takes arrays as Python objects."""
    wanted = types.Tuple([_type_of(kind) for kind in kinds])
    given = types.Tuple([types.CPointer(types.intp) if _is_array(t) else t for t in wanted])

    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        parts = [builder.extract_value(values[0], i) for i in range(len(wanted))]
        for i, kind in enumerate(wanted):
            if _is_array(kind):
                parts[i] = _view(context, builder, kind, parts[i])
        return context.make_tuple(builder, wanted, parts)

    unpack, inner = intrinsic(lambda _, values: (wanted(values), build)), wrap(function, options)
    entry = wrap(lambda values: inner(*unpack(values)), options)
    entry.compile((given,))  # a tuple is passed as its separate members
    return entry.inspect_llvm((given,)), entry.overloads[given,].fndesc.llvm_func_name


def _type_of(kind: Any) -> Any:
    if isinstance(kind, tuple):
        return types.Array(numba.from_dtype(kind[0]), kind[1], "C")
    return types.float64 if issubclass(kind, float) else types.int64


def _is_array(kind: Any) -> bool:
    return isinstance(kind, types.Array)


def _view(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    """Numba's view of a NumPy array. NumPy's ABI fixes its fields: data, dimensions, shape."""

    def word(pointer: Any, place: int) -> Any:
        return builder.load(builder.gep(pointer, [context.get_constant(types.intp, place)]))

    view, first = context.make_array(kind)(context, builder), object.__basicsize__ // 8
    data = builder.inttoptr(word(array, first), view.data.type)
    sides = builder.inttoptr(word(array, first + 2), array.type)
    shape = [word(sides, axis) for axis in range(kind.ndim)]
    strides = [context.get_constant(types.intp, kind.dtype.bitwidth // 8)]
    for side in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], side))
    context.populate_array(
        view, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None
    )
    return view._getvalue()
