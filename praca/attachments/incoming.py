"""A file on its way in. It is copied and examined before any lock is taken."""

import errno
import hashlib
import logging
import os
import re
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError

from praca.attachments import photos, storage
from praca.attachments.stores import store, waiting_room
from praca.common.errors import Refused

log = logging.getLogger(__name__)

LONGEST_NAME = 255
DISK_FULL = "The server’s disk is full, so the file was not stored. Tell an administrator."


def limit_in_words() -> str:
    return f"{settings.LARGEST_ATTACHMENT / 2**20:g} MB"


def require_within_limit(name: str, size: int) -> None:
    if size > settings.LARGEST_ATTACHMENT:
        raise ValidationError({"file": f"“{name}” is over the limit of {limit_in_words()}."})


def plain_name(sent: str) -> str:
    """Without folders or invisible characters, and short enough with its ending kept."""
    name = re.sub(r"\s", " ", re.split(r"[/\\]", sent)[-1])
    name = "".join(filter(str.isprintable, name)).strip()
    if len(name) > LONGEST_NAME:
        ending = "…" + name[-20:]
        name = name[: LONGEST_NAME - len(ending)] + ending
    return name if name.strip(". ") else "unnamed"


def disk_failure(error: OSError) -> str:
    log.error("Cannot store an attachment: %s", error)
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return DISK_FULL
    return f"The server could not store the file: {error.strerror}. Tell an administrator."


@contextmanager
def _on_disk() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Refused(disk_failure(error)) from error


class StoredFile(NamedTuple):
    """A file that is in the store already. The names are those of an attachment's fields."""

    name: str
    media_type: str
    size: int
    sha256: str


class Incoming:
    """Call `write`, `finish` and perhaps `send` and `keep`; then always `close`."""

    sha256: str
    media_type: str

    def __init__(self, name: str) -> None:
        self.name, self.size, self._hash = plain_name(name), 0, hashlib.sha256()
        with _on_disk():
            descriptor, path = tempfile.mkstemp(dir=waiting_room())
        self._file, self._path = os.fdopen(descriptor, "wb"), Path(path)
        self._sent, self._on_approval = False, ""

    def __str__(self) -> str:
        """What tells a retry from another upload."""
        return f"{self.sha256} {self.name}"

    def write(self, chunk: bytes) -> None:
        self.size += len(chunk)
        require_within_limit(self.name, self.size)
        self._hash.update(chunk)
        with _on_disk():
            self._file.write(chunk)

    def finish(self) -> None:
        if not self.size:
            raise ValidationError({"file": f"“{self.name}” is empty."})
        with _on_disk():
            self._file.flush()
            os.fsync(self._file.fileno())
            self._file.close()
            self.sha256 = self._hash.hexdigest()
            self.media_type = photos.media_type_of(self._path, self.sha256)

    def send(self) -> None:
        """Do the slow part of keeping it now. It is for good: a twin may come to rely on it."""
        if store().remote:
            self.keep()

    def keep(self) -> None:
        if not self._sent:
            with _on_disk():
                storage.place(self._path, self.sha256)
            self._sent = True

    def send_for_import(self) -> None:
        """As `send`, under a name of its own. So `close` can take it back, unless it is kept."""
        if store().remote:
            self._put_for_import()

    def keep_for_import(self) -> str:
        """Gives the name that it has in the store's `imports`."""
        name = self._put_for_import()
        self._on_approval = ""
        return name

    def _put_for_import(self) -> str:
        if not self._on_approval:
            name = secrets.token_hex(16)
            with _on_disk():
                store().put(self._path, f"imports/{name}")
            self._on_approval = name
        return self._on_approval

    def move_to(self, path: Path) -> None:
        """For a file that is no attachment. The place must be inside the store."""
        with _on_disk():
            path.parent.mkdir(mode=0o700, exist_ok=True)
            self._path.replace(path)

    def close(self) -> None:
        with suppress(OSError):  # On a full disk, closing fails again on what is buffered.
            self._file.close()
        self._path.unlink(missing_ok=True)
        if self._on_approval:
            with suppress(OSError):
                store().delete(f"imports/{self._on_approval}")
