"""Each option is declared once, as a field of a dataclass. This reads such fields from text.

The command line's flags, the HTTP API's parameters and the help for both come from those fields.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, TypeVar

from .._base.errors import InputError
from .._base.notes import Note

T = TypeVar("T")


@dataclass(frozen=True, eq=False, repr=False)
class Flag:
    """This says how an option is given as text.

    Attributes:
        parse: It turns the text into the value, or raises InputError. A switch has none.
        repeat: What a second use does. The last one counts, it is refused, or its value is added
            to a list as one item or as several.
        if_repeated: The note for a second use that a person might expect to count as well.
        over_http: Whether a request may set it. One that names a file or a program must not.
        name: Its name without the dashes. By default that is the field's.
        short: A second name, of one letter.
        if_bare: The value to take if the flag comes with none.
        group: The heading that it stands under in the help.
        only_if: An attribute of a command, which must be true for it to take this flag.
        field, default: The field that it sets, and that field's default.
    """

    help: str
    parse: Callable[[str], Any] | None = None
    metavar: str | None = None
    choices: Collection[str] | None = None
    repeat: Literal["last", "once", "append", "extend"] = "last"
    if_repeated: Note | None = None
    over_http: bool = True
    name: str = ""
    short: str | None = None
    if_bare: str | None = None
    group: str | None = None
    only_if: str | None = None
    field: str = ""
    default: Any = None


def option(default: Any, *flags: Flag) -> Any:
    """Declare a field that text may set through these flags."""
    return field(default_factory=lambda: copy.copy(default), metadata={"flags": flags})


def flags_of(*kinds: type) -> dict[str, Flag]:
    """Return the flags of some dataclasses of options, by their names."""
    found = {}
    for own in (own for kind in kinds for own in fields(kind)):
        for flag in own.metadata.get("flags", ()):
            name = flag.name or own.name.replace("_", "-")
            assert callable(own.default_factory)
            found[name] = replace(flag, name=name, field=own.name, default=own.default_factory())
    return found


def from_text(kind: type[T], given: Iterable[tuple[str, str]], **others: Any) -> T:
    """Build options from the names of flags and their texts. Another kind's flags are passed over.

    Raises InputError, which names the flag.
    """
    flags, values = flags_of(kind), others
    for name, text in given:
        if (flag := flags.get(name)) is None:
            continue
        value, is_repeated = _value(flag, text), flag.field in values
        if is_repeated and flag.repeat == "once":
            raise InputError(f"--{name}: give it only once")
        if is_repeated and flag.if_repeated:
            values["notes"] = (flag.if_repeated,)
        if flag.repeat in ("append", "extend"):
            value = [*values.get(flag.field, ()), *(value if flag.repeat == "extend" else [value])]
        values[flag.field] = value
    return kind(**values)


def _value(flag: Flag, text: str) -> Any:
    if flag.parse is None:
        return True
    try:
        value = flag.parse(text)
    except InputError as error:
        raise InputError(f"--{flag.name}: {error}") from None
    if flag.choices and value not in flag.choices:
        choices = ", ".join(flag.choices)
        raise InputError(f"--{flag.name}: invalid choice: {text!r} (choose from {choices})")
    return value


def borrowed(kind: type, name: str) -> Any:
    """Declare a field with the flags and the default that it has in another kind of options."""
    (own,) = (own for own in fields(kind) if own.name == name)
    assert callable(own.default_factory)
    return option(own.default_factory(), *own.metadata["flags"])
