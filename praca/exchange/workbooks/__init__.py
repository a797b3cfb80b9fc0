"""XLSX, XLS and ODS, each as sheets of rows of text.

Each format has a reader that sees number formats, error values and merged cells. One that gave
only values would read a serial shown as 00123 as 123, and #N/A as a blank.
"""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from praca.exchange.errors import TableError
from praca.exchange.limits import MAX_UNPACKED_BYTES
from praca.exchange.workbooks.common import Book

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def open_book(data: bytes) -> Book | None:
    """By its content, whatever its name. None if it is no workbook."""
    if not data.startswith((_ZIP, _COMPOUND)):
        return None
    with damage_explained():
        # The libraries take a moment to load, and most files need none.
        book: Book = import_module(f"{__name__}.{_format(data)}").Reader(data)
    return book


def _format(data: bytes) -> str:
    if data.startswith(_COMPOUND):
        if _ENCRYPTED in data:
            raise TableError("The workbook has a password. Save a copy without one.")
        return "xls"
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # Python gives no more of a member than the size that it states.
        if sum(each.file_size for each in archive.infolist()) > MAX_UNPACKED_BYTES:
            most = MAX_UNPACKED_BYTES // 10**6
            raise TableError(f"Unpacked, the workbook is larger than {most} MB. Split it by date.")
        names = archive.namelist()
    if "content.xml" in names:
        return "ods"
    if any(name.startswith("xl/") and name.endswith(".xml") for name in names):
        if "xl/workbook.bin" in names:
            raise TableError("This is a binary workbook (XLSB). Save it as XLSX.")
        return "xlsx"
    raise TableError("This is a ZIP archive or a document, not a workbook. Give the table itself.")


@contextmanager
def damage_explained() -> Iterator[None]:
    try:
        yield
    except TableError:
        raise
    except Exception as error:  # A damaged file can make its library fail in any way.
        raise TableError(
            "The workbook is damaged, cut short, or of a kind that cannot be read. "
            "Open it in a spreadsheet program and save it again as XLSX or CSV."
        ) from error
