"""This module reads points in NumPy's own format. Pickled objects are never loaded."""

from __future__ import annotations

import io
import tokenize

import numpy as np
from numpy.lib import format as npy_format

from .._base.errors import InputError
from .geometry import NO_FACES, Geometry


def read(data: bytes) -> list[Geometry]:
    # numpy.load would allocate whatever the header declares.
    stream = io.BytesIO(data)
    try:
        if npy_format.read_magic(stream) == (1, 0):
            shape, fortran, dtype = npy_format.read_array_header_1_0(stream)
        else:
            shape, fortran, dtype = npy_format.read_array_header_2_0(stream)
    except (ValueError, TypeError, SyntaxError, IndexError, tokenize.TokenError):
        raise InputError("it is not a NumPy array file") from None
    is_table = len(shape) == 2 and not isinstance(shape[0], bool) and shape[0] >= 0
    if not is_table or shape[1] != 3 or dtype.kind not in "fiu":
        raise InputError(f"it must hold n × 3 real numbers, not {dtype} of shape {shape}")
    found = (len(data) - stream.tell()) // (3 * dtype.itemsize)
    if found < shape[0]:
        raise InputError(f"{shape[0]} points declared, but {found} found: it is cut short")
    values = np.frombuffer(data, dtype, 3 * shape[0], stream.tell())
    points = values.reshape(shape, order="F" if fortran else "C").astype(np.float64)
    if dtype.kind != "f" and points.size and np.abs(points).max() >= 2**53:
        raise InputError("its integers would be rounded; pass the array itself to wayup.width")
    return [Geometry(points, NO_FACES)]
