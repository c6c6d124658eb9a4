"""These options say which files a run reads and writes, and where it runs.

They change no answer.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from .. import io
from .._base.errors import InputError
from .._jobs import values
from .._jobs.commands import Command
from .._jobs.flags import Flag, flags_of, option
from .._jobs.options import Options


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RunOptions:
    files: list[str] = field(default_factory=list)
    output: str | None = option(
        None,
        Flag(
            f"write {{writes}}: a file ({', '.join(io.WRITABLE_SUFFIXES)}, or from a STEP file "
            ".step), or a folder",
            str,
            "PATH",
            over_http=False,
            short="o",
            group="output",
            only_if="writes",
        ),
    )
    cam: str | None = option(
        None,
        Flag(
            "write a folder for CAM: each setup's part, stock and fixture about its work zero, "
            "with the plan and the sheet",
            str,
            "FOLDER",
            over_http=False,
            group="output",
            only_if="mills",
        ),
    )
    open: str | None = option(
        None,
        Flag(
            "start your slicer, or this program, on the posed file",
            str,
            "PROGRAM",
            over_http=False,
            if_bare="",
            group="output",
            only_if="prints",
        ),
    )
    report: str | None = option(
        None,
        Flag(
            "write a page with pictures: an .html file, or a folder",
            str,
            "PATH",
            over_http=False,
            group="output",
            only_if="has_report",
        ),
    )
    json: bool = option(False, Flag("print one JSON object a line", group="output"))
    jsonl: str | None = option(
        None,
        Flag(
            "write one JSON object a line to this file",
            str,
            "FILE",
            over_http=False,
            group="output",
        ),
    )
    csv: str | None = option(
        None, Flag("write a table to this file", str, "FILE", over_http=False, group="output")
    )
    resume: bool = option(
        False,
        Flag(
            "skip the files that --jsonl or --csv has, unless they or the options have changed",
            over_http=False,
            group="output",
        ),
    )
    overwrite: bool = option(
        False,
        Flag(
            "allow an output to replace an input, or a file that wayup did not write",
            over_http=False,
            group="output",
        ),
    )
    threads: int | None = option(
        None, Flag("cores to use (default: all)", values.count(1), "N", group="work")
    )
    workers: int | None = option(
        None,
        Flag(
            "files to run at once (default: one a core)",
            values.count(1),
            "N",
            over_http=False,
            group="work",
        ),
    )
    scheduler: str | None = option(
        None, Flag("run on this Dask cluster", str, "ADDRESS", over_http=False, group="work")
    )

    @property
    def results_file(self) -> str | None:
        return self.csv or self.jsonl

    def check(self, options: Options) -> None:
        """Raise InputError for flags that do not go together, here or among the job's options."""
        options.check()
        if self.csv is not None and self.jsonl is not None:
            raise InputError("--csv: not allowed with --jsonl")
        if self.cam is not None and getattr(options, "stock", None) is None:
            raise InputError("--cam: it needs --stock, such as --stock auto")
        if self.resume and not self.results_file:
            raise InputError("--resume needs --jsonl FILE or --csv FILE, which says what is done")
        if options.together and self.scheduler:
            raise InputError("--together makes one part, so it takes no --scheduler")


def flags_for(command: Command) -> dict[str, Flag]:
    """Return all the flags that a command takes: those of its job, and then those of a run."""
    return {
        name: replace(flag, help=flag.help.replace("{writes}", command.writes or ""))
        for name, flag in flags_of(command.options, RunOptions).items()
        if flag.only_if is None or getattr(command, flag.only_if)
    }
