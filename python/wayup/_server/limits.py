"""This module says how much the server takes on, and how it says no."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    file_bytes: int = 500 * 10**6
    #: These limit the requests that are being sent, are waiting or are running, and the bytes of
    #: all their files.
    requests: int = 32
    held_bytes: int = 2000 * 10**6
    #: These limit the work of one request, and a pause in its upload.
    work_seconds: float = 600
    stall_seconds: float = 60


class Refusal(Exception):
    """It becomes a reply with the message as its `error`. With a `file`, that is its row."""

    def __init__(self, status: int, message: str, file: str | None = None) -> None:
        super().__init__(status, message, file)
        self.status, self.message, self.file = status, message, file
