"""Where stored files live: a folder or a bucket. Either one fails only with `OSError`."""

import os
import tempfile
import time
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from io import BufferedReader
from pathlib import Path
from typing import Protocol

from django.conf import settings

from praca.settings.bucket import BucketSettings

_ABANDONED_AFTER_SECONDS = 24 * 3600


class Unreachable(OSError):
    """The store itself failed, which says nothing about any one file."""


class Store(Hashable, Protocol):
    @property
    def remote(self) -> bool:
        """Whether a call can be slow, and so must not be made under a lock."""

    def where(self, name: str) -> str: ...

    def open(self, name: str) -> BufferedReader:
        """A local file that can be read more than once."""

    def look(self, name: str) -> tuple[int, Hashable]:
        """Its size, and a mark that moves with any write to it."""

    def put(self, written: Path, name: str) -> None:
        """Take in a synced file from the waiting room, whole or not at all, over any twin."""

    def delete(self, name: str) -> None: ...

    def probe(self) -> None: ...


def store() -> Store:
    bucket = settings.ATTACHMENT_BUCKET
    return _connected(bucket) if bucket else Folder(Path(settings.ATTACHMENTS))


@cache
def _connected(bucket: BucketSettings) -> Store:
    # Imported here, so that a site without a bucket neither needs nor loads the client.
    from praca.attachments.bucket import Bucket

    return Bucket(bucket)


@dataclass(frozen=True)
class Folder:
    root: Path
    remote = False

    def where(self, name: str) -> str:
        return str(self.root / name)

    def open(self, name: str) -> BufferedReader:
        path = self.root / name
        if not path.is_file():  # Opening a pipe would wait for ever.
            raise FileNotFoundError(path)
        return path.open("rb")

    def look(self, name: str) -> tuple[int, Hashable]:
        stat = (self.root / name).stat()
        return stat.st_size, (stat.st_ino, stat.st_mtime_ns, stat.st_ctime_ns)

    def put(self, written: Path, name: str) -> None:
        target = self.root / name
        target.parent.mkdir(mode=0o700, exist_ok=True)
        written.replace(target)
        for folder in target.parents[:3]:
            sync_folder(folder)

    def delete(self, name: str) -> None:
        (self.root / name).unlink(missing_ok=True)

    def probe(self) -> None:

        os.scandir(self.root).close()


def sync_folder(folder: Path) -> None:
    """A new name survives a power cut only once its folder is synced."""
    if os.name == "posix":  # Windows cannot open folders.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def waiting_room() -> Path:
    """On the folder's own disk, so that moving in is atomic. Clears what a killed server left."""
    folder = Path(settings.ATTACHMENTS) / "incoming"
    folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    folder.mkdir(mode=0o700, exist_ok=True)
    for path in folder.iterdir():
        with suppress(OSError):
            if path.stat().st_mtime < time.time() - _ABANDONED_AFTER_SECONDS:
                path.unlink()
    return folder


def try_waiting_room() -> None:
    with tempfile.TemporaryFile(dir=waiting_room(), buffering=0) as file:
        file.write(b"?")
