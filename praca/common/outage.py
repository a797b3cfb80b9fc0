"""Telling a database outage from an error in the work itself."""

from django.db import InterfaceError, OperationalError, connection

# PostgreSQL's codes: connection lost; out of connections, disk or memory; stopping or starting.
_AWAY = ("08", "53", "57P")


def is_outage(error: BaseException | None) -> bool:
    """Whether the same work could succeed later, just as it is."""
    if not isinstance(error, OperationalError | InterfaceError):
        return False
    # None if no server answered. SQLite's errors have no such code.
    code = getattr(error.__cause__, "sqlstate", "")
    return code is None or code.startswith(_AWAY)


def reconnect() -> None:
    """Have the next query open a new connection, if this one is broken."""
    if connection.connection is not None and not connection.is_usable():
        connection.close()
