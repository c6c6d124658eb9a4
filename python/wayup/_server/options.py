"""These are the options of `wayup serve`."""

from __future__ import annotations

from dataclasses import dataclass

from .._jobs import values
from .._jobs.flags import Flag, option

USUAL_PORT = 8765


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ServeOptions:
    files: list[str]
    port: int | None = option(
        None,
        Flag(
            f"0 takes a free one (default {USUAL_PORT}, or a free one if that is in use)",
            values.count(0, 65535),
            "N",
        ),
    )
    host: str = option(
        "127.0.0.1",
        Flag(
            "where to listen (default 127.0.0.1, which only this computer can reach)",
            str,
            "ADDRESS",
        ),
    )
    no_browser: bool = option(False, Flag("only print the page's address"))
