"""All results are frozen, can be pickled, have a short repr, and convert to plain data."""

from __future__ import annotations

import dataclasses
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from .lazy import Lazy
from .stored import Stored
from .types import Row
from .wording import counted

#: A repr spells out this many numbers of an array or a tuple, and this many bits of a fraction.
_SHOWN_ITEMS = 9
_SHOWN_BITS = 100
#: `to_dict` leaves out a field with this metadata where its result sits inside another.
OUTERMOST_ONLY = {"outermost_only": True}
#: This is the key under which a result keeps its fields that are not worked out yet.
_WAITING = "_waiting"

R = TypeVar("R", bound="Result")


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Result(Stored):
    """A result is a dataclass whose fields with a leading underscore are private.

    A field may be given as a `Lazy`. It is then worked out when it is read, compared or pickled.
    """

    def __post_init__(self) -> None:
        own = vars(self)
        if waiting := {name: own.pop(name) for name, x in list(own.items()) if isinstance(x, Lazy)}:
            own[_WAITING] = waiting
        for value in own.values():
            _freeze(value)

    if not TYPE_CHECKING:  # A type checker would take any name for a field.

        def __getattr__(self, name: str) -> Any:
            if name not in (waiting := vars(self).get(_WAITING, ())):
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            return vars(self).setdefault(name, _freeze(waiting[name]()))

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *vars(self).get(_WAITING, ())]

    def _stored_fields(self) -> dict[str, Any]:
        names = [*vars(self), *vars(self).get(_WAITING, ())]
        return {name: getattr(self, name) for name in names if name != _WAITING}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        super().__setstate__(fields)
        self.__post_init__()

    def to_dict(self) -> Row:
        """Return the attributes as data that `json.dumps` takes. A `Fraction` becomes "p/q".

        >>> wayup.least_overhang("block.stl").to_dict()["up"]
        [0.0, 1.0, 0.0]
        """
        return {name: _plain(value) for name, value in _public(self).items()}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={_brief(value)}" for name, value in _public(self).items())
        return f"{type(self).__name__}({fields})"


def keys_of(kind: type[Result]) -> tuple[str, ...]:
    """Return the keys of its `to_dict`."""
    return tuple(field.name for field in dataclasses.fields(kind) if field.name[0] != "_")


def with_fields(result: R, **changes: object) -> R:
    """Return a copy with other values in some fields. Lazy fields stay lazy."""
    fields = vars(result).get(_WAITING, {}) | vars(result) | changes
    fields.pop(_WAITING, None)
    copy = object.__new__(type(result))
    vars(copy).update(fields)
    copy.__post_init__()
    return copy


def _freeze(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    return value


def _public(result: Result, *, nested: bool = False) -> Row:
    return {
        field.name: getattr(result, field.name)
        for field in dataclasses.fields(result)
        if not field.name.startswith("_") and not (nested and field.metadata == OUTERMOST_ONLY)
    }


def _plain(value: object) -> Any:
    if isinstance(value, Result):
        return {name: _plain(x) for name, x in _public(value, nested=True).items()}
    if dataclasses.is_dataclass(value):
        return {x.name: _plain(getattr(value, x.name)) for x in dataclasses.fields(value)}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, dict):
        return dict(value)
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, Fraction | str) else value


def _brief(value: object) -> str:
    if isinstance(value, np.ndarray):
        if value.size > _SHOWN_ITEMS:
            return f"<{'×'.join(map(str, value.shape))} array>"
        return f"[{', '.join(_brief(item) for item in value)}]"
    if isinstance(value, tuple) and (
        len(value) > _SHOWN_ITEMS or any(isinstance(v, Result) for v in value)
    ):
        return f"<{counted(len(value), 'item')}>"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key!r}: {_brief(item)}' for key, item in value.items())}}}"
    if isinstance(value, Result):
        return f"<{type(value).__name__}>"
    if isinstance(value, Fraction):
        bits = value.numerator.bit_length() + value.denominator.bit_length()
        return str(value) if bits < _SHOWN_BITS else f"<fraction of {bits} bits>"
    if isinstance(value, float):
        return f"{value + 0.0:.6g}"
    return repr(value.item() if isinstance(value, np.generic) else value)
