"""A ZIP of files to attach. Its names are only ever compared, and never used as paths."""

import hashlib
import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import BinaryIO

from praca.attachments.incoming import Incoming, StoredFile, plain_name
from praca.exchange.errors import TableError, quoted

MOST_FILES = 20_000
MOST_UNPACKED = 8 * 2**30
# Above the allowance, a ZIP may unpack to this many times its own size.
MOST_RATIO, RATIO_ALLOWANCE = 200, 256 * 2**20

_CHUNK = 2**20
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
# zipfile unpacks the other methods with no bound on memory.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError)
_SYSTEM_FOLDERS = {"__macosx", ".git", ".svn", "$recycle.bin", ".trashes", "@eadir"}
_SYSTEM_FILES = re.compile(r"\._.*|~\$.*|\.~lock\..*|\.ds_store|(eh)?thumbs\.db|desktop\.ini")


@dataclass(frozen=True, eq=False)
class ZippedFile:
    path: tuple[str, ...]  # Its folders, then its name.
    info: zipfile.ZipInfo

    def __str__(self) -> str:
        return "/".join(self.path)

    @property
    def name(self) -> str:
        return plain_name(self.path[-1])

    @property
    def size(self) -> int:
        return self.info.file_size


class AttachmentZip:
    """Raises TableError if it cannot be used. The caller keeps `file` open, and closes it."""

    def __init__(self, name: str, file: BinaryIO) -> None:
        self.name = name
        try:
            self._zip = zipfile.ZipFile(file)
        except _DAMAGE:
            raise TableError(
                f"{quoted(name)} is not a ZIP file, or was cut short. Zip the attachments again."
            ) from None
        self.files = [
            ZippedFile(path, info)
            for info in self._zip.infolist()
            if (path := split_path(_name_of(info))) and _is_document(info, path)
        ]
        self._check(packed=file.seek(0, 2))
        file.seek(0)
        digest = hashlib.sha256()
        while chunk := file.read(_CHUNK):
            digest.update(chunk)
        self.sha256 = digest.hexdigest()
        self.wanted: list[ZippedFile] = []  # Those that the latest plan would attach.
        self._checksums: dict[ZippedFile, str] = {}
        self._stored: dict[ZippedFile, StoredFile] = {}

    def _check(self, packed: int) -> None:
        name, unpacked = quoted(self.name), sum(each.size for each in self.files)
        if len(self.files) > MOST_FILES:
            raise TableError(f"{name} holds more than {MOST_FILES:,} files. Split it.")
        if unpacked > MOST_UNPACKED:
            raise TableError(f"{name} unpacks to more than {MOST_UNPACKED // 2**30} GB. Split it.")
        if unpacked > max(RATIO_ALLOWANCE, packed * MOST_RATIO):
            raise TableError(
                f"{name} unpacks to more than {MOST_RATIO} times its size. "
                "Attach its largest files on their reports."
            )
        for each in self.files:
            if each.info.flag_bits & _ENCRYPTED:
                raise TableError(f"{name} is encrypted. Zip the files again with no password.")
            if each.info.compress_type not in _METHODS:
                raise TableError(
                    f"{name} packs {quoted(str(each))} by a method that is not read. "
                    "Zip the files again with the usual one, Deflate."
                )

    def _chunks(self, file: ZippedFile) -> Iterator[bytes]:
        """zipfile stops at the size that the ZIP declares, so the limits hold."""
        try:
            with self._zip.open(file.info) as content:
                while chunk := content.read(_CHUNK):
                    yield chunk
                if content.tell() != file.size:
                    raise EOFError
        except _DAMAGE:
            raise TableError(
                f"{quoted(str(file))} in {quoted(self.name)} is damaged. Zip the files again."
            ) from None

    def checksum(self, file: ZippedFile) -> str:
        """The SHA-256 of its content. Raises TableError if it is damaged."""
        if file not in self._checksums:
            digest = hashlib.sha256()
            for chunk in self._chunks(file):
                digest.update(chunk)
            self._checksums[file] = digest.hexdigest()
        return self._checksums[file]

    def store_wanted(self) -> None:
        """Call this before taking the project's lock: photos and buckets are slow."""
        for file in self.wanted:
            self.store(file)

    def store(self, file: ZippedFile) -> StoredFile:
        """Put it in the site's file store, if this has not been done yet."""
        if file not in self._stored:
            with closing(Incoming(file.name)) as incoming:
                for chunk in self._chunks(file):
                    incoming.write(chunk)
                incoming.finish()
                incoming.keep()
                self._stored[file] = StoredFile(
                    incoming.name, incoming.media_type, incoming.size, incoming.sha256
                )
        return self._stored[file]


def split_path(path: str) -> tuple[str, ...]:
    parts = re.split(r"[/\\]", unicodedata.normalize("NFC", path))
    return tuple(part.strip() for part in parts if part.strip(". "))


def _name_of(info: zipfile.ZipInfo) -> str:
    """An unmarked name is in code page 437 by the standard, but macOS and Linux write UTF-8."""
    if not info.flag_bits & _UTF8_NAME:
        with suppress(UnicodeError):
            return info.filename.encode("cp437").decode()
    return info.filename


def _is_document(info: zipfile.ZipInfo, path: tuple[str, ...]) -> bool:
    if info.filename.endswith(("/", "\\")) or stat.S_ISLNK(info.external_attr >> 16):
        return False
    *folders, name = (part.casefold() for part in path)
    return _SYSTEM_FOLDERS.isdisjoint(folders) and not _SYSTEM_FILES.fullmatch(name)
