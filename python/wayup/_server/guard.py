"""Who may ask: every request needs the token, a Host that is ours, and no Origin but our own."""

from __future__ import annotations

import ipaddress
import secrets
import socket
from http import HTTPStatus
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .._base.notes import Note, reworded
from .._base.types import Row
from .._batch.rows import to_rows
from .limits import Refusal

_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",  # The page's address holds the token.
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


def refused(refusal: Refusal) -> JSONResponse:
    headers = {
        HTTPStatus.UNAUTHORIZED.value: {"WWW-Authenticate": "Bearer"},
        HTTPStatus.SERVICE_UNAVAILABLE.value: {"Retry-After": "2"},
    }
    message = refusal.message.encode(errors="backslashreplace").decode()
    body: Row = {"error": message}
    if refusal.file and isinstance(refusal.message, Note):
        (body,) = to_rows(refusal.file, reworded(refusal.message, message), is_split=False)
    return JSONResponse(body, refusal.status, headers.get(refusal.status))


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class Guard:
    def __init__(self, app: ASGIApp, token: str, host: str) -> None:
        """`host` is where the server listens."""
        self._app, self._token, self._is_private = app, token.encode(), is_loopback(host)
        own = socket.gethostname().lower()
        self._names = {host.lower(), own, f"{own}.local"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(Request(scope))
        await (refused(refusal) if refusal else self._app)(scope, receive, send_with_headers)

    def _refusal(self, request: Request) -> Refusal | None:
        host, origin = request.headers.get("host", ""), request.headers.get("origin")
        if not self._is_ours(host):
            return Refusal(HTTPStatus.FORBIDDEN, "the Host header does not name this server")
        if origin not in (None, f"http://{host}", f"https://{host}"):
            return Refusal(HTTPStatus.FORBIDDEN, "requests from other sites are not taken")
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer":  # A browser's first request can only have it in the address.
            token = request.query_params.get("token", "") if request.method == "GET" else ""
        if not secrets.compare_digest(token.strip().encode(errors="replace"), self._token):
            message = "the token is missing or wrong; it is in the address that wayup serve printed"
            return Refusal(HTTPStatus.UNAUTHORIZED, message)
        return None

    def _is_ours(self, host: str) -> bool:
        """Another site can point a name of its own at us, but not a bare address."""
        try:
            name = urlsplit(f"//{host}").hostname or ""
            if self._is_private or is_loopback(name):
                return is_loopback(name)
            return name in self._names or bool(ipaddress.ip_address(name))
        except ValueError:
            return False
