"""The ZIP file: written whole or not at all, and read only once all of it has been checked."""

import hashlib
import os
import stat
import tempfile
import time
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo, is_zipfile

from praca.attachments import inventory
from praca.attachments.stores import sync_folder
from praca.backups.manifest import MANIFEST, Manifest, Unusable, file_member, table_member

# What `zipfile` raises on a damaged file, by where the damage falls.
_DAMAGE = (BadZipFile, EOFError, NotImplementedError, OSError, RuntimeError, ValueError, zlib.error)


class Writer:
    def __init__(self, zipped: ZipFile) -> None:
        self._zipped = zipped
        self.checksums: dict[str, str] = {}

    def add(self, name: str, chunks: Iterable[bytes], *, pack: bool = True) -> None:
        info = ZipInfo(name, time.localtime()[:6])
        info.compress_type = ZIP_DEFLATED if pack else ZIP_STORED
        info.external_attr = (stat.S_IFREG | 0o600) << 16
        checksum = hashlib.sha256()
        with self._zipped.open(info, "w", force_zip64=True) as member:
            for chunk in chunks:
                checksum.update(chunk)
                member.write(chunk)
        if name != MANIFEST:
            self.checksums[name] = checksum.hexdigest()


@contextmanager
def writing(path: Path, *, overwrite: bool) -> Iterator[Writer]:
    _require_free(path, overwrite)
    descriptor, draft = tempfile.mkstemp(".partial", f"{path.name[:100]}.", path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            with ZipFile(file, "w") as zipped:
                yield Writer(zipped)
            file.flush()
            os.fsync(descriptor)
        _publish(Path(draft), path, overwrite)
        sync_folder(path.parent)
    finally:
        Path(draft).unlink(missing_ok=True)


def _require_free(path: Path, overwrite: bool) -> None:
    if not os.path.lexists(path):
        return
    if not overwrite:
        raise Unusable("It exists already. Choose another name, or add --overwrite.")
    # A slip of the hand must not cost the database itself.
    if path.is_symlink() or not path.is_file() or (path.stat().st_size and not is_zipfile(path)):
        raise Unusable("It exists and is not an archive, so it is not overwritten.")


def _publish(draft: Path, path: Path, overwrite: bool) -> None:
    if not overwrite:
        try:
            os.link(draft, path)  # Unlike a rename, this fails if the name was taken meanwhile.
            return
        except OSError:  # Or the disk is of a kind that has no links.
            pass
    _require_free(path, overwrite)
    draft.replace(path)


class Reader:
    def __init__(self, zipped: ZipFile) -> None:
        self._zipped = zipped
        if MANIFEST not in zipped.namelist():
            raise Unusable("It was not made by `praca backup`.")
        self.manifest = Manifest.of(self._manifest_text())

    def _manifest_text(self) -> bytes:
        with _as_damage(MANIFEST):
            return self._zipped.read(MANIFEST)

    def open(self, member: str) -> IO[bytes]:
        return self._zipped.open(member)

    def check(self) -> None:
        manifest = self.manifest
        files = list(filter(inventory.NAME.fullmatch, manifest.files))
        wanted = {*map(table_member, manifest.tables), *map(file_member, files)}
        present = set(self._zipped.namelist()) - {MANIFEST}
        if strays := (present | manifest.checksums.keys()) - wanted:
            raise Unusable(f"It is damaged: {min(strays)!r} does not belong in it.")
        if absent := wanted - (present & manifest.checksums.keys()):
            raise Unusable(f"It is damaged: {min(absent)!r} is missing from it.")
        for name, checksum in manifest.checksums.items():
            found = hashlib.sha256()
            with _as_damage(name), self.open(name) as member:
                while chunk := member.read(2**18):
                    found.update(chunk)
            if found.hexdigest() != checksum:
                raise Unusable(f"It is damaged: {name!r} does not have its checksum.")
        for name in files:
            # Or it would take the place of a sound file of the site's.
            if not inventory.is_upload(name) and manifest.checksums[file_member(name)] != name[3:]:
                raise Unusable(f"It is damaged: {name!r} is not the file that was attached.")


@contextmanager
def reading(path: Path) -> Iterator[Reader]:
    with path.open("rb") as file:
        begins_as_one = file.read(4) == b"PK\x03\x04"
        try:
            zipped = ZipFile(file)
        except _DAMAGE as error:
            if begins_as_one:
                raise Unusable("It is damaged, or was cut short.") from error
            raise Unusable("It was not made by `praca backup`.") from error
        with zipped:
            yield Reader(zipped)


@contextmanager
def _as_damage(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise Unusable(f"It is damaged: {name!r} cannot be read ({error}).") from error
