"""Keeps other sites away from the page, and oversized bodies away from the server."""

import re
from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hra_dep.web.messages import problem

QUESTION_BYTES = 16 * 2**20

# Any port, since a tunnel may change it. The name is what DNS rebinding cannot forge.
_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost)(:\d{1,5})?")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


@dataclass(frozen=True)
class Guard:
    """Every answer also carries `edition`, by which an open page sees that it is out of date."""

    app: ASGIApp
    upload_bytes: int
    edition: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update({**_HEADERS, "Edition": self.edition})
            await send(message)

        app = self.app
        if scope["type"] == "http" and (refused := self._refusal(scope)):
            status, *words = refused
            app = JSONResponse(problem(*words), status)
        await app(scope, receive, with_headers)

    def _refusal(self, scope: Scope) -> tuple[int, str, str] | None:
        headers, only_reads = Headers(scope=scope), scope["method"] in ("GET", "HEAD")
        host, origin = headers.get("host", ""), headers.get("origin")
        remedy = "Open the address that 'hra-dep serve' printed."
        if not _LOOPBACK.fullmatch(host):
            return 403, "this server answers only to 127.0.0.1 and localhost", remedy
        is_own = origin == f"http://{host}" or (origin is None and only_reads)
        is_embedded = headers.get("sec-fetch-site", "none") not in ("same-origin", "none")
        if not is_own or (is_embedded and scope["path"] != "/"):
            return 403, "this server answers only to its own page", remedy
        if only_reads:
            return None
        length = headers.get("content-length", "")
        if "transfer-encoding" in headers or not re.fullmatch("[0-9]{1,18}", length):
            return 411, "the request does not state its length", ""
        most = self.upload_bytes if scope["method"] == "PUT" else QUESTION_BYTES
        if int(length) > most:
            return 413, f"the page takes at most {most:,} bytes at once", "Use the command line."
        return None
