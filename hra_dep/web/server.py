"""Listening on the loopback interface, until Ctrl-C."""

import errno
import socket
from collections.abc import Callable

import uvicorn

from hra_dep.errors import bad_input
from hra_dep.web.app import Site

_LOOPBACK = "127.0.0.1"


def listen(port: int) -> socket.socket:
    """Port 0 takes any that is free."""
    if not 0 <= port < 2**16:
        raise bad_input(f"there is no port {port}", "Give --port a number from 0 to 65535.")
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise bad_input(
                f"port {port} is already in use",
                "If hra-dep is running there, use that page or stop it; or choose another --port.",
            ) from None
        raise bad_input(
            f"port {port} cannot be used: {error.strerror}", "Choose another --port."
        ) from None
    # Or each answer would wait 40 ms for an acknowledgement, and a drag would lag.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


class Server(uvicorn.Server):
    """`on_ready` is given the page's address once requests are answered."""

    def __init__(self, site: Site, on_ready: Callable[[str], None]) -> None:
        config = uvicorn.Config(
            site.app(),
            loop="asyncio",
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=5,
        )
        super().__init__(config)
        self._site, self._on_ready = site, on_ready

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        for each in sockets or ():
            self._on_ready(f"http://{_LOOPBACK}:{each.getsockname()[1]}/")

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        # First, or the server would wait for a long solve's answer.
        await self._site.close()
        await super().shutdown(sockets)
