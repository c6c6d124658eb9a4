"""This module tells wayup's columns of a table from the user's, whatever their titles."""

from __future__ import annotations

from collections.abc import Sequence

from .._jobs.commands import Command
from .checksums import are_checksums, is_listed

#: These are what a row records so that --resume can trust it.
BOOKKEEPING = ("written", "options", "fingerprint")
#: Rows have had these since 0.2.0.
MESSAGE_KEYS, PROVENANCE = ("notes", "codes", "version"), ("folder", "checksums")
#: One of wayup's columns has this before its title, if the user had taken the title.
_OURS = "wayup "
#: This many rows are looked at to choose between columns of one title.
_SAMPLE = 50


class Columns:
    """These are the columns that wayup writes for a command.

    Attributes:
        required: Those that every release has written.
        own: All of them, in order.
    """

    def __init__(self, command: Command) -> None:
        self.required = ["file", "part", *command.columns, "warnings", "error"]
        # The columns of each group came in one release, so a table has all of them or none.
        groups = command.added_columns, BOOKKEEPING, command.later_columns, MESSAGE_KEYS, PROVENANCE
        self._group_of = {key: group for group in (*groups, command.last_columns) for key in group}
        self.own = [*self.required, *self._group_of]

    def keys_of(self, header: list[str], rows: Sequence[list[str]]) -> list[str | None]:
        """Return the key that each column holds, or None for a column of the user's."""
        titles = [title.strip() for title in header]
        named = {
            key: [i for i, title in enumerate(titles) if title.lower() in (key, _OURS + key)]
            for key in self.own
        }
        checked = [
            (row, row[i])
            for row in rows[-_SAMPLE:]
            for i in named["checksums"]
            if are_checksums(row[i])
        ]
        # A user may have put all the titles in capitals.
        is_recased = not {"warnings", "error"} & set(titles)

        def is_our_spelling(key: str, i: int) -> bool:
            return is_recased or titles[i] in (key, _OURS + key)

        def evidence(key: str, i: int) -> tuple[int, bool, bool, int, int]:
            """Checksums speak first, then the title, and then the columns on each side."""
            listed = [
                are_checksums(row[i]) if key == "checksums" else is_listed(key, row[i], checksums)
                for row, checksums in checked
                if row[i].strip()
            ]
            place = self.own.index(key)
            before, after = self.own[place - 1], self.own[(place + 1) % len(self.own)]
            beside = (i - 1 in named[before]) + (i + 1 in named[after])
            is_prefixed = titles[i].lower() != key
            return sum(listed), is_prefixed, is_our_spelling(key, i), -listed.count(False), beside

        keys: list[str | None] = [None] * len(titles)
        for key, places in named.items():
            if not places:
                continue
            (proven, is_prefixed, is_spelt, disproven, _), best = max(
                (evidence(key, i), i) for i in places
            )
            group = self._group_of.get(key, ())
            present = sum(any(is_our_spelling(x, i) for i in named[x]) for x in group)
            is_likely = (
                is_spelt and 2 * present > len(group) if group else is_spelt or not disproven
            )
            if proven or is_prefixed or is_likely:
                keys[best] = key
        return keys


def title_for(key: str, header: list[str]) -> str:
    """Return the title for a new column of wayup's, which must not be one of the user's."""
    return _OURS + key if key in (title.strip().lower() for title in header) else key
