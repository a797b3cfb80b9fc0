"""Attached files, each named by its SHA-256. They are only ever added."""

import hashlib
import logging
import re
from collections.abc import Hashable
from contextlib import ExitStack
from functools import lru_cache
from io import BufferedReader
from pathlib import Path

from django.conf import settings

from praca.attachments.stores import Store, Unreachable, store, try_waiting_room
from praca.problems.models import AttachedFile

log = logging.getLogger(__name__)

MISSING, ALTERED, UNREADABLE, OUT_OF_REACH = "missing", "altered", "unreadable", "out of reach"
SHA256 = re.compile("[0-9a-f]{64}")


class Damaged(Exception):
    """What is stored is not what was attached, or cannot be fetched to tell."""

    def __init__(self, attachment: AttachedFile, fault: str) -> None:
        advice = (
            "The file store has failed. Try again later, or tell an administrator."
            if fault == OUT_OF_REACH
            else "An administrator can restore it from a backup; `praca verify` checks every file."
        )
        super().__init__(
            f"The stored copy of “{attachment.name}” is {fault}, so it cannot be given out. "
            + advice
        )
        self.fault, self.passing = fault, fault == OUT_OF_REACH


class Altered(OSError):
    """The bytes do not have the checksum that names them."""


def name_of(sha256: str) -> str:
    return f"{sha256[:2]}/{sha256}"


def path_of(sha256: str) -> Path:
    """Where it is on a site that has no bucket."""
    return Path(settings.ATTACHMENTS) / name_of(sha256)


def trouble() -> str:
    """Why files cannot be stored or fetched now; empty if they can."""
    try:
        try_waiting_room()
        store().probe()
    except OSError as error:
        return f"Files cannot be stored: {error.strerror}."
    return ""


def open_checked(sha256: str, source: Store | None = None) -> BufferedReader:
    """The file, once every byte has been checked. Raises `OSError`."""
    if not SHA256.fullmatch(sha256):  # Anything else could name a file outside the store.
        raise FileNotFoundError(sha256)
    with ExitStack() as unless_intact:
        file = unless_intact.enter_context((source or store()).open(name_of(sha256)))
        if hashlib.file_digest(file, "sha256").hexdigest() != sha256:
            raise Altered(sha256)
        file.seek(0)
        unless_intact.pop_all()
        return file


def open_intact(attachment: AttachedFile) -> BufferedReader:
    """Checked first, as a response cannot be taken back half-way."""
    try:
        return open_checked(attachment.sha256)
    except OSError as error:
        place, fault = store().where(name_of(attachment.sha256)), fault_in(error)
        log.error("The attachment %s is %s. %s", place, fault, error.strerror or "")
        raise Damaged(attachment, fault) from error


def fault_of(attachment: AttachedFile) -> str:
    """A check quick enough for a page: the size of any file, and the bytes of a photo."""
    source = store()
    try:
        size, as_of = source.look(name_of(attachment.sha256))
        if size != attachment.size:
            return ALTERED
        return ALTERED if attachment.is_photo and _altered(source, attachment.sha256, as_of) else ""
    except OSError as error:
        return fault_in(error)


@lru_cache(maxsize=10_000)
def _altered(source: Store, sha256: str, as_of: Hashable) -> bool:
    """`as_of` moves with any write to the file, so an old answer is never used."""
    try:
        open_checked(sha256, source).close()
    except Altered:
        return True
    return False


def fault_in(error: OSError) -> str:
    faults = {FileNotFoundError: MISSING, Altered: ALTERED, Unreachable: OUT_OF_REACH}
    return faults.get(type(error), UNREADABLE)


def place(written: Path, sha256: str) -> None:
    """Put a synced file in. It replaces any twin, which mends one that was damaged."""
    store().put(written, name_of(sha256))
