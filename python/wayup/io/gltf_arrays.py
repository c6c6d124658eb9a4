"""This module reads the arrays of a glTF file: accessors, views and buffers."""

from __future__ import annotations

import base64
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError
from . import limits

_TYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}


class Arrays:
    def __init__(self, tree: dict[str, Any], binary: bytes, file_size: int) -> None:
        self._tree, self._binary = tree, binary
        self._allowance = limits.EXPANSION_RATIO * file_size
        self._values_read = 0
        self._buffer = cache(self._read_buffer)

    def read(self, index: int, width: int) -> NDArray[Any]:
        """Return an accessor's values, in rows of this width."""
        accessor = self._tree["accessors"][index]
        component, count = accessor["componentType"], accessor["count"]
        if "bufferView" in accessor:
            values = self._view(accessor, component, count, width)
        else:
            self._spend(count * width)
            values = np.zeros((count, width), _TYPES[component])
        if sparse := accessor.get("sparse"):
            indices = sparse["indices"]
            where = self._view(indices, indices["componentType"], sparse["count"], 1)[:, 0]
            values[where] = self._view(sparse["values"], component, len(where), width)
        if accessor.get("normalized"):
            values = np.maximum(values / np.iinfo(values.dtype).max, -1)
        return values

    def _spend(self, values: int) -> None:
        """Many arrays may view the same bytes, or none."""
        self._values_read += max(values, 0)
        limits.require(self._values_read, self._allowance, "numbers in its arrays")

    def _read_buffer(self, index: int) -> bytes:
        uri = self._tree["buffers"][index].get("uri")
        if uri is None:
            return self._binary
        kind, _, content = uri.partition(",")
        if not (kind.startswith("data:") and kind.endswith(";base64")):
            raise InputError("its geometry is in another file; export one self-contained GLB")
        return base64.b64decode(content)

    def _view(self, user: dict[str, Any], component: int, count: int, width: int) -> NDArray[Any]:
        view, dtype = self._tree["bufferViews"][user["bufferView"]], np.dtype(_TYPES[component])
        buffer = self._buffer(view["buffer"])
        stride = view.get("byteStride") or width * dtype.itemsize
        start = view.get("byteOffset", 0) + user.get("byteOffset", 0)
        end = start + (count - 1) * stride + width * dtype.itemsize
        if stride < width * dtype.itemsize or not 0 <= start <= end <= len(buffer):
            raise InputError(f"an array of {count} items does not fit in its buffer")
        self._spend(count * width)
        return np.ndarray((count, width), dtype, buffer, start, (stride, dtype.itemsize)).copy()
