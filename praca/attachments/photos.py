"""Which files are photos, and the smaller copies of them that pages and PDFs show.

A copy is made from the pixels alone, so nothing else that the file holds reaches a browser.
"""

import hmac
import io
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO

from django.conf import settings
from django.utils.crypto import salted_hmac

from praca.attachments import shrinking, storage
from praca.common.subprocesses import in_subprocess
from praca.problems.models import AttachedFile

ANY_FILE = "application/octet-stream"
THUMBNAIL, LARGE = 480, 1600  # The longer side, in pixels.
# Past these it is only a download: a few kilobytes of PNG can unpack to gigabytes.
MOST_PIXELS, MOST_BYTES = 64_000_000, 64 * 2**20
MOST_PIXELS_IN_PROCESS = 9_000_000  # A 4K screenshot. A JPEG is decoded at as little as an eighth.

_SEAL_BYTES = 32
# Each may take tens of megabytes to decode.
_one_at_a_time = threading.Lock()


def media_type_of(path: Path, sha256: str = "") -> str:
    """Given the file's hash, it keeps the thumbnail that it had to make."""
    if path.stat().st_size > MOST_BYTES:
        return ANY_FILE
    with path.open("rb") as file:
        found = _shrunk(file, THUMBNAIL)
    if found and sha256:
        _keep(_copy_of(sha256, THUMBNAIL), found[1])
    return found[0] if found else ANY_FILE


def scaled(attachment: AttachedFile, side: int) -> bytes:
    """The photo as an upright JPEG that fits in a square. Raises `storage.Damaged`."""
    if fault := storage.fault_of(attachment):
        raise storage.Damaged(attachment, fault)
    kept = _copy_of(attachment.sha256, side)
    with suppress(OSError):
        sealed = kept.read_bytes()
        if hmac.compare_digest(sealed[:_SEAL_BYTES], _seal(kept, sealed[_SEAL_BYTES:])):
            return sealed[_SEAL_BYTES:]
    with storage.open_intact(attachment) as file:
        found = _shrunk(file, side)
    if found is None:
        raise storage.Damaged(attachment, storage.UNREADABLE)
    _keep(kept, found[1])
    return found[1]


def _copy_of(sha256: str, side: int) -> Path:
    return Path(settings.PRACA_HOME) / "thumbnails" / f"{sha256}-{side}"


def _keep(kept: Path, jpeg: bytes) -> None:
    with suppress(OSError):  # A full disk should not hide the photo.
        kept.parent.mkdir(mode=0o700, exist_ok=True)
        kept.write_bytes(_seal(kept, jpeg) + jpeg)


def _seal(kept: Path, jpeg: bytes) -> bytes:
    """Signers see the copy, so one that was cut short or swapped must be made again."""
    return salted_hmac(kept.name, jpeg, algorithm="sha256").digest()


def _shrunk(file: IO[bytes], side: int) -> tuple[str, bytes] | None:
    pixels = shrinking.pixels_of(file, side)
    if pixels is None or pixels[0] > MOST_PIXELS:
        return None
    if pixels[1] > MOST_PIXELS_IN_PROCESS:
        return in_subprocess(shrinking.shrunk, io.BytesIO(file.read()), side)
    with _one_at_a_time:
        return shrinking.shrunk(file, side)
