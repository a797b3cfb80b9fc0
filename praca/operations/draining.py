"""Waitress's own loop drops waiting requests and half-sent answers when it stops. This does not."""

import logging
import select
import signal
import time
from typing import Any

from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.server import BaseWSGIServer

log = logging.getLogger(__name__)

# The units and the compose file wait longer than this before they kill.
GRACE_SECONDS = 30
_FIRST_BYTE_SECONDS = 1


def serve_until_stopped(server: Any, sockets: dict[int, Any]) -> None:
    """After SIGTERM or Ctrl+C, finish the requests that have begun. A second one stops at once."""
    listeners = [each for each in sockets.values() if isinstance(each, BaseWSGIServer)]
    stops: list[int] = []

    def stop(number: int, frame: Any) -> None:
        stops.append(number)
        listeners[0].pull_trigger()

    def turn(timeout: float) -> None:
        wasyncore.loop(timeout, server.adj.asyncore_use_poll, sockets, count=1)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)
    while not stops:
        turn(server.adj.asyncore_loop_timeout)
    for listener in listeners:
        _stop_listening(listener)
    deadline = time.monotonic() + GRACE_SECONDS
    while channels := [each for each in sockets.values() if isinstance(each, HTTPChannel)]:
        if len(stops) > 1 or time.monotonic() > deadline:
            log.warning("Stopped with %d connections unfinished.", len(channels))
            return
        turn(0.05)
        for channel in filter(_idle, channels):
            channel.will_close = True


def _stop_listening(listener: Any) -> None:
    # Those that the system has queued have sent their requests already.
    for _ in range(listener.adj.connection_limit):
        if not select.select([listener.socket], [], [], 0)[0]:
            break
        listener.handle_accept()
    # Its own `close` would take the trigger too, by which the threads wake the loop.
    wasyncore.dispatcher.close(listener)


def _idle(channel: Any) -> bool:
    if channel.requests or channel.request is not None or channel.total_outbufs_len:
        return False
    used = channel.last_activity > channel.creation_time
    return bool(used or time.time() - channel.creation_time > _FIRST_BYTE_SECONDS)
