"""What all results share: they are frozen, picklable, readable, and convert to plain data."""

from __future__ import annotations

import dataclasses
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A dataclass whose fields with a leading underscore are private."""

    #: Per-facet fields, left out of `to_dict` where this result sits inside another.
    _bulky: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def _public(self) -> dict[str, Any]:
        names = (field.name for field in dataclasses.fields(self))
        return {name: getattr(self, name) for name in names if not name.startswith("_")}

    def to_dict(self) -> dict[str, Any]:
        """The attributes as data that `json.dumps` takes. A `Fraction` becomes "p/q"."""
        return {name: _plain(value) for name, value in self._public().items()}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={_brief(value)}" for name, value in self._public().items())
        return f"{type(self).__name__}({fields})"


def _plain(value: Any) -> Any:
    if isinstance(value, Result):
        return {k: _plain(v) for k, v in value._public().items() if k not in value._bulky}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, Fraction) else value


def _brief(value: Any) -> str:
    if isinstance(value, np.ndarray):
        if value.size > 9:
            return f"<{'×'.join(map(str, value.shape))} array>"
        return f"[{', '.join(_brief(item) for item in value)}]"
    if isinstance(value, tuple) and (len(value) > 9 or any(isinstance(v, Result) for v in value)):
        return f"<{len(value)} item{'s' * (len(value) != 1)}>"
    if isinstance(value, Fraction):
        bits = value.numerator.bit_length() + value.denominator.bit_length()
        return str(value) if bits < 100 else f"<fraction of {bits} bits>"
    if isinstance(value, float):
        return f"{value + 0.0:.6g}"
    return repr(value.item() if isinstance(value, np.generic) else value)
