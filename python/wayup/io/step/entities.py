"""This module lists the entities of a STEP file as text, so that some can be changed or added.

The STEP parsers on PyPI either bring all of Open CASCADE, or build an object for every value and
so take minutes on a large part. Here, an entity is parsed only when it is asked for.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from ..._base.errors import InputError

_STRING = r"'[^']*'"
_COMMENT = r"/\*.*?\*/"
_STRING_OR_COMMENT = re.compile(rf"({_STRING})|{_COMMENT}", re.DOTALL)
_DATA = re.compile(rf"{_STRING}|{_COMMENT}|(\bDATA\s*(?:\([^;]*)?;)", re.DOTALL)
_STATEMENT = re.compile(rf"\s*#(\d+)\s*=\s*([^';]*(?:{_STRING}[^';]*)*);")
_REFERENCE = re.compile(rf"{_STRING}|#(\d+)")
_TOKEN = re.compile(rf"(?:{_STRING})+|[(),]|[^'(),\s]+")
_KIND = re.compile(r"\w+")
_END = "ENDSEC;\nEND-ISO-10303-21;\n"

#: An argument is the text of one value, or a list of arguments.
Argument = str | list["Argument"]


class Entities:
    """This maps the number of each entity to its text, such as `LINE('',#2,#3)`."""

    def __init__(self, content: str) -> None:
        start = next((found.end() for found in _DATA.finditer(content) if found[1]), None)
        if start is None:
            raise InputError("it has no DATA section")
        self._header, data, place = content[:start], content[start:], 0
        if "/*" in data:
            data = _STRING_OR_COMMENT.sub(lambda found: found[1] or "", data)
        self.texts: dict[int, str] = {}
        while found := _STATEMENT.match(data, place):
            self.texts[int(found[1])], place = found[2].rstrip(), found.end()
        if not re.match(r"\s*ENDSEC\s*;\s*END-ISO", data[place:]):
            raise InputError(f"its text is damaged near {data[place:].strip()[:30]!r}")
        self._by_kind: dict[str, list[int]] = defaultdict(list)
        for number in self.texts:
            for kind in self.kinds(number):
                self._by_kind[kind].append(number)

    def kinds(self, number: int) -> list[str]:
        """Return an entity's type. A complex entity has several, and a missing one has none."""
        text = self.texts.get(number, "")
        if text.startswith("("):
            return list(self.parts(number))
        return [found[0].upper()] if (found := _KIND.match(text)) else []

    def of_kind(self, pattern: str) -> list[int]:
        """Return the entities that have a type which matches the pattern, by rising number."""
        kinds = filter(re.compile(pattern).fullmatch, self._by_kind)
        return sorted({number for kind in kinds for number in self._by_kind[kind]})

    def is_a(self, number: int, pattern: str) -> bool:
        return any(re.fullmatch(pattern, kind) for kind in self.kinds(number))

    def parts(self, number: int) -> dict[str, list[Argument]]:
        """Return the arguments of each of an entity's types."""
        lists: list[list[Argument]] = [[]]
        for token in _TOKEN.findall(self.texts.get(number, "")):
            if token == "(":
                lists.append([])
            elif token == ")" and len(lists) > 1:
                closed = lists.pop()
                lists[-1].append(closed)
            elif token != ",":
                lists[-1].append(token)
        flat = lists[0][0] if lists[0] and isinstance(lists[0][0], list) else lists[0]
        pairs = zip(flat[::2], flat[1::2], strict=False)
        return {str(kind).upper(): own for kind, own in pairs if isinstance(own, list)}

    def arguments(self, number: int, kind: str = "") -> list[Argument]:
        """Return a simple entity's arguments, or those of one type of a complex one."""
        parts = self.parts(number)
        return next(iter(parts.values())) if len(parts) == 1 else parts.get(kind, [])

    def references(self, number: int) -> list[int]:
        return _references(self.texts.get(number, ""))

    def encode(self, changes: Changes, only: set[int] | None = None) -> bytes:
        """Return the file with the changes, and with its own header."""
        texts = (self.texts | changes.texts).items()
        lines = (f"#{n}={text};\n" for n, text in texts if only is None or n in only)
        return f"{self._header}\n{''.join(lines)}{_END}".encode(errors="surrogateescape")


class Changes:
    """These are new texts for some entities of a file, and further entities. The file is shared."""

    def __init__(self, file: Entities) -> None:
        self.texts: dict[int, str] = {}
        self._file, self._last = file, max(file.texts, default=0)

    def add(self, text: str) -> int:
        self._last += 1
        self.texts[self._last] = text
        return self._last

    def references(self, number: int) -> list[int]:
        """Return what an entity refers to, once the changes are made."""
        return _references(self.texts.get(number) or self._file.texts.get(number, ""))


def reachable(starts: Iterable[int], follow: Callable[[int], Iterable[int]]) -> set[int]:
    """Return these entities, and all that `follow` leads to from them."""
    found, waiting = set[int](), list(starts)
    while waiting:
        if (number := waiting.pop()) not in found:
            found.add(number)
            waiting += follow(number)
    return found


def _references(text: str) -> list[int]:
    return [int(number) for number in _REFERENCE.findall(text) if number]


def with_references(text: str, new: dict[int, int]) -> str:
    """Return an entity's text, with some of the entities that it refers to replaced."""

    def replaced(found: re.Match[str]) -> str:
        return f"#{new.get(int(found[1]), found[1])}" if found[1] else found[0]

    return _REFERENCE.sub(replaced, text)


def referred(argument: Argument) -> Iterator[int]:
    """Yield the entities that an argument refers to."""
    if isinstance(argument, list):
        for item in argument:
            yield from referred(item)
    elif argument.startswith("#"):
        yield int(argument[1:])
