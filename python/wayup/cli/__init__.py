"""The command line turns flags into a job's options, and prints what comes back.

It uses argparse and plain text, and Rich only for progress. Importing Typer and Rich takes longer
than a small part's whole job.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence

from .._base.errors import WayupError, note_of
from .._base.wording import printable
from ..report.messages import with_remedy
from . import console
from .parser import Request, parse
from .prepare import PrepareRequest, run_prepare
from .run import run


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit with 0 on success, 1 if any file failed, 2 for wrong usage and 130 on Ctrl-C."""
    console.print_plainly_where_needed()
    try:
        request = parse(sys.argv[1:] if arguments is None else arguments)
        if isinstance(request, Request):
            return run(request)
        if isinstance(request, PrepareRequest):
            return run_prepare(request)
        from .._server.serve import serve

        return serve(request)
    except WayupError as error:
        print(printable(f"wayup: error: {with_remedy(note_of(error))}"), file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("wayup: interrupted", file=sys.stderr)
        return 130
    except OSError as error:
        if not console.is_reader_gone(error):
            raise
        console.stop_printing()
        return 1
