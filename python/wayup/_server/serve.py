"""This starts the server, and opens its page in a browser."""

from __future__ import annotations

import os
import secrets
import socket
import sys
import threading
from urllib.parse import quote

from .. import io
from .._base.errors import WayupError, import_extra
from ..io.folders import expand
from .options import USUAL_PORT, ServeOptions

#: A request's first line and headers may be this many bytes, since a face can list many facets.
_LONGEST_HEAD = 2**20
#: Requests get this many seconds to finish, once the server is told to stop.
_GRACE = 1
_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "": "127.0.0.1", "::": "::1"}


def serve(options: ServeOptions) -> int:
    uvicorn = import_extra("uvicorn", "app", "serve")
    import_extra("fastapi", "app", "serve")
    from .app import make_app

    files = list(expand(options.files, io.MESH_SUFFIXES))
    for path in files:
        with io.naming(path), open(path, "rb"):  # noqa: PTH123
            pass
    token = os.environ.get("WAYUP_TOKEN") or secrets.token_urlsafe(24)
    with _listener(options.host, options.port) as listener:
        host = _EVERY_ADDRESS.get(options.host, options.host)
        host = f"[{host}]" if ":" in host else host
        address = f"http://{host}:{listener.getsockname()[1]}/?token={quote(token, safe='')}"
        print(address, flush=True)
        print("wayup: open that address in a browser. Ctrl-C stops the server.", file=sys.stderr)
        if not options.no_browser:
            _open_browser(address)
        config = uvicorn.Config(
            make_app(token, options.host, files),
            http="h11",
            h11_max_incomplete_event_size=_LONGEST_HEAD,
            ws="none",
            log_level="warning",
            access_log=False,  # It would hold the token.
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=_GRACE,
        )
        uvicorn.Server(config).run([listener])
    return 0


def _listener(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except (OSError, TypeError) as error:
        if port is None:
            return _listener(host, 0)
        cause = getattr(error, "strerror", None) or error
        raise WayupError(f"cannot listen on {host}, port {port}: {cause}") from None


def _open_browser(address: str) -> None:
    """Open a browser, except on Linux with no screen, where a text browser would cover this
    terminal.
    """
    import webbrowser

    if sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & os.environ.keys():
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
