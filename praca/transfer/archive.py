"""Reading the ZIP of a project within stated limits. Its names are never used as paths."""

import hashlib
import io
import json
import sys
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any, NoReturn

from praca.exchange.errors import TableError, quoted
from praca.exports.archive import FORMAT, FORMAT_VERSION
from praca.exports.tables import JOURNAL
from praca.imports.services import USE_BACKUP

Row = dict[str, Any]

MOST_FILES = 50_000
MOST_UNPACKED = 2 * 10**9
MOST_IN_TABLES = 250 * 10**6  # They are held in memory. The journal is not.
# Above the allowance, its tables and journal may unpack to this many times the ZIP's size.
MOST_RATIO, RATIO_ALLOWANCE = 100, 20 * 10**6

_MANIFEST = "manifest.json"
_LONGEST_JSON = 16 * 10**6  # Of the manifest, and of one row.
_BLOCK = 2**20
_ENCRYPTED = 0x1
# zipfile unpacks the other methods with no bound on memory.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError)
_MANIFEST_KEYS = {
    "project": str,
    "praca_version": str,
    "exported_at": str,
    "exported_by": str,
    "journal": dict,
    "damaged": list,
    "files": dict,
}
_WHERE_FROM = "On the other site, choose Settings, then Export, and upload that ZIP as it is."


def refuse_as_damaged(cause: str) -> NoReturn:
    raise TableError(f"The ZIP is damaged, or was changed after its export: {cause}") from None


class ProjectZip:
    """Making one checks its manifest and every checksum. Raises TableError."""

    def __init__(self, data: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE:
            raise TableError(
                f"This is not a ZIP file, or it was cut short. {_WHERE_FROM}"
            ) from None
        self._sizes = {e.filename: e.file_size for e in self._zip.infolist() if not e.is_dir()}
        if _MANIFEST not in self._sizes:
            raise TableError(
                f"This ZIP is not a project’s export: it has no manifest. {_WHERE_FROM}"
            )
        self.tables = [
            path.removeprefix("tables/").removesuffix(".json")
            for path in self._sizes
            if path.startswith("tables/") and path.endswith(".json")
        ]
        self._check_limits(len(data))
        self.manifest = self._read_manifest()
        self.checksums = self._check_files()

    def _check_limits(self, packed: int) -> None:
        if len(self._sizes) > MOST_FILES:
            raise TableError(f"The ZIP holds more than {MOST_FILES:,} files. {USE_BACKUP}")
        if sum(self._sizes.values()) > MOST_UNPACKED:
            most = MOST_UNPACKED // 10**9
            raise TableError(f"The ZIP unpacks to more than {most} GB. {USE_BACKUP}")
        sizes = {label: self._sizes[_path_of(label)] for label in self.tables}
        if sum(sizes.values()) > max(RATIO_ALLOWANCE, packed * MOST_RATIO):
            raise TableError(f"The ZIP’s tables unpack to more than {MOST_RATIO} times its size.")
        if sum(sizes.values()) - sizes.get(JOURNAL, 0) > MOST_IN_TABLES:
            most = MOST_IN_TABLES // 10**6
            raise TableError(f"The ZIP’s tables unpack to more than {most} MB. {USE_BACKUP}")
        for each in self._zip.infolist():
            if each.flag_bits & _ENCRYPTED or each.compress_type not in _METHODS:
                raise TableError(f"The ZIP is encrypted, or was packed again. {_WHERE_FROM}")

    def _read_manifest(self) -> Row:
        if self._sizes[_MANIFEST] > _LONGEST_JSON:
            refuse_as_damaged("its manifest is too long.")
        manifest = _parse(b"".join(self.blocks(_MANIFEST)), _MANIFEST)
        if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
            raise TableError(f"This ZIP is not a project’s export. {_WHERE_FROM}")
        if (version := manifest.get("format_version")) != FORMAT_VERSION:
            raise TableError(
                f"The export has format {quoted(str(version))}, and this site reads format "
                f"{FORMAT_VERSION}. Upgrade this site first."
            )
        for key, kind in _MANIFEST_KEYS.items():
            if not isinstance(manifest.get(key), kind):
                refuse_as_damaged(f"its manifest has no {quoted(key)}.")
        return manifest

    def _check_files(self) -> dict[str, str]:
        listed, checksums = self.manifest["files"], {}
        for path in listed.keys() - self._sizes.keys():
            refuse_as_damaged(f"{quoted(path)} is missing.")
        for path in self._sizes.keys() - listed.keys() - {_MANIFEST}:
            refuse_as_damaged(f"{quoted(path)} is not in its manifest.")
        for path, stated in listed.items():
            digest = hashlib.sha256()
            for block in self.blocks(path):
                digest.update(block)
            checksums[path] = digest.hexdigest()
            if not isinstance(stated, dict) or stated.get("sha256") != checksums[path]:
                refuse_as_damaged(f"{quoted(path)} does not match its checksum.")
        return checksums

    def size_of(self, path: str) -> int:
        return self._sizes[path]

    def blocks(self, path: str) -> Iterator[bytes]:
        """zipfile stops at the size that the ZIP declares, so the limits hold."""
        try:
            with self._zip.open(path) as file:
                while block := file.read(_BLOCK):
                    yield block
        except _DAMAGE:
            refuse_as_damaged(f"{quoted(path)} cannot be unpacked.")

    def rows(self, label: str) -> Iterator[Row]:
        """A table has a row on each line. One that an earlier release lacked has no rows."""
        if label not in self.tables:
            return
        path = _path_of(label)
        with io.BufferedReader(self._zip.open(path), _BLOCK) as file:  # type: ignore[type-var]
            while line := file.readline(_LONGEST_JSON):
                inner = line.strip().removeprefix(b"[").removesuffix(b"]").removesuffix(b",")
                for row in _parse(b"[" + inner + b"]", path):
                    if not isinstance(row, dict):
                        refuse_as_damaged(f"{quoted(path)} holds something that is no row.")
                    # Or each row would hold its own copy of every name.
                    yield {sys.intern(name): value for name, value in row.items()}


def _path_of(label: str) -> str:
    return f"tables/{label}.json"


def _parse(text: bytes, path: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        refuse_as_damaged(f"{quoted(path)} is not JSON as an export writes it.")
