"""From a file to text, by what the file marks or the user states, and never by a guess."""

import codecs
import re
from pathlib import Path

from praca.exchange.errors import TableError, quoted
from praca.exchange.limits import MAX_BYTES

SPLIT_IT = "Split it by date."
ENCODING_HELP = (
    "the file's encoding, such as cp1250 or cp1251; UTF-8, UTF-16 and plainly Western text in "
    "cp1252 are recognised without it"
)

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SIGNATURES = (
    (b"PK\x03\x04", "a spreadsheet (XLSX, ODS) or a ZIP archive"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook (XLS) or another Office document"),
    (b"%PDF-", "a PDF"),
    (b"\x1f\x8b", "a gzip archive"),
)
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table)", re.IGNORECASE)
_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:')
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_WESTERN = {"cp1252", "iso8859-1", "iso8859-15"}
_SAMPLE = 4096


def read_text(path: Path, encoding: str | None = None) -> str:
    return decode(read_bytes(path), encoding)


def read_bytes(path: Path, if_too_large: str = SPLIT_IT) -> bytes:
    try:
        require_within_limit(path.stat().st_size, if_too_large)
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)  # A pipe has no size.
    except FileNotFoundError:
        raise TableError(f"There is no file {path}.") from None
    except OSError as error:
        if isinstance(error, IsADirectoryError):
            raise TableError(f"{path} is a directory. Name a CSV file in it.") from None
        raise TableError(f"{path} cannot be read: {error.strerror}.") from None
    require_within_limit(len(data), if_too_large)
    return data


def require_within_limit(size: int, advice: str = SPLIT_IT) -> None:
    if size > MAX_BYTES:
        raise TableError(f"The file is larger than {MAX_BYTES // 10**6} MB. {advice}")


def decode(data: bytes, encoding: str | None = None) -> str:
    """Every line of the result ends in a bare line feed."""
    require_within_limit(len(data))
    for signature, kind in _SIGNATURES:
        if data.startswith(signature):
            raise _not_text(kind)
    stated = _codec(encoding) if encoding else None
    for mark, name in _MARKS:
        if data.startswith(mark):
            return _checked(_decoded(data[len(mark) :], name, marked=True))
    if wide := _unmarked_utf16(data):
        return _checked(_decoded(data, wide, marked=True))
    if stated is None and _is_binary(data):
        raise _not_text("binary data")
    if stated in _WESTERN and not data.isascii() and _is_utf8(data):
        # These code pages accept any bytes, and would garble every accent without an error.
        raise TableError(f"The file is UTF-8, not {encoding}. Leave out --encoding.")
    return _checked(_decoded(data, stated or "utf-8", marked=False))


def _codec(encoding: str) -> str:
    try:
        b"date".decode(encoding, "replace")  # Also refuses codecs that are not for text.
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise TableError(
            f"--encoding {quoted(encoding)} is not a known encoding. Try cp1252 or utf-8."
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and delimiters in UTF-16 put a zero in every other byte."""
    sample = data[:_SAMPLE]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > max(len(sample) / 10, 4 * min(even, odd), 2):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_binary(data: bytes) -> bool:
    # Zeros alone mean a damaged text file, which gets a message that names the line.
    controls = _CONTROL_BYTES.findall(data[:_SAMPLE])
    return len(controls) > len(data[:_SAMPLE]) / 20 and len(set(controls)) > 2


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _decoded(data: bytes, name: str, *, marked: bool) -> str:
    try:
        return data.decode(name)
    except UnicodeDecodeError as error:
        lines = _line_feeds(data[: error.start].decode(name, "replace")).split("\n")
        after = f" after {quoted(lines[-1][-30:])}" if lines[-1] else ""
        advice = (
            "The file is damaged or mixes encodings; save it as CSV UTF-8 again."
            if marked
            else "Name the file's encoding (Windows writes --encoding cp1252 in Western Europe "
            "and the Americas, cp1250 in Central Europe, cp1251 for Cyrillic and cp1253 for "
            "Greek), or save it as CSV UTF-8."
        )
        raise TableError(
            f"Line {len(lines)}: byte 0x{data[error.start]:02X}{after} is not {name}. {advice}"
        ) from None
    except UnicodeError:
        raise TableError(f"The file is not {name}. Check --encoding.") from None


def _checked(text: str) -> str:
    text = _line_feeds(text).removesuffix("\x1a")  # DOS tools end a file with Ctrl-Z.
    if _MARKUP.match(text):
        raise _not_text("HTML or XML")
    if _JSON.match(text):
        raise TableError("The file is JSON, which is not read. Export it as CSV or XLSX instead.")
    if found := _UNSTORABLE.search(text):
        line = text.count("\n", 0, found.start()) + 1
        what = "a NUL character" if found[0] == "\x00" else "half a character"
        raise TableError(
            f"Line {line}: holds {what}, so the file is damaged, not text, or needs --encoding. "
            "Open the original and save it as CSV again."
        )
    return text


def _line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _not_text(kind: str) -> TableError:
    return TableError(
        f"The file is {kind}, not delimited text. Open the table in a spreadsheet program "
        "and save it as CSV (UTF-8)."
    )
