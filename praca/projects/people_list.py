"""Reading a list of people: rows from a spreadsheet, or addresses from a mail program."""

import csv
import io
import re
from collections.abc import Sequence
from typing import NamedTuple

from praca.exchange.cells import clean, name_key
from praca.exchange.errors import Faults, TableError, quoted
from praca.exchange.header import Header, locate, possible_headers
from praca.exchange.source import Source
from praca.exchange.table import Table, lines_of, rows_below

MOST_PEOPLE = 200  # Other writers wait while they are added.
MOST_LINES = 5_000
MOST_BYTES = 1_000_000
# In the order of a row that has no header.
COLUMNS = {
    "username": ("user", "login", "account", "user id"),
    "full_name": ("name", "display name", "person"),
    "email": ("mail", "email address", "mail address"),
    "roles": ("role",),
}
_COLUMN_NAMES = [name for column, others in COLUMNS.items() for name in (column, *others)]
_TOO_LONG = f"List at most {MOST_PEOPLE} people at a time, within {MOST_LINES:,} lines."

_EMAIL = r'[^\s,;<>"@]+@[^\s,;<>"@]+'
# Outlook leaves the comma in `Family, Given <address>` unquoted.
_ADDRESS = re.compile(
    rf'(?:(?P<bare>{_EMAIL})|(?P<name>"[^"]*" *|[^<>@";\t]*)<(?P<email>{_EMAIL})>) *(?:[,;] *|\Z)'
)


class ListedPerson(NamedTuple):
    line: int
    username: str = ""
    full_name: str = ""
    email: str = ""
    roles: str = ""


def read_people(text: str, faults: Faults) -> list[ListedPerson]:
    """Lines that cannot be read are left out, and added to `faults`."""
    lines = lines_of(re.sub(r"\r\n?", "\n", text))
    try:
        if len(lines) > MOST_LINES:
            raise TableError(_TOO_LONG)
        if header := _header_of(lines):
            people = _below_header(lines, header, faults)
        else:
            people = [
                person
                for number, line in enumerate(lines, start=1)
                for person in _addresses(number, clean(line)) or _row(number, line, faults)
            ]
        if len(people) > MOST_PEOPLE:
            raise TableError(_TOO_LONG)
    except TableError as error:
        faults.extend(error.parts)
        return []
    if not people and not list(faults):
        faults.add(None, "The list names no one.")
    return people


def file_as_text(data: bytes) -> str:
    """A file of any kind as it would be pasted, with each row on the line that it had."""
    source, faults = Source(data), Faults()
    header = source.header({}, _COLUMN_NAMES)
    if not _names_people(header):
        raise TableError("The file needs a header that names a column “User name” or “Email”.")
    places = locate(header, COLUMNS, faults)
    table = Table(header, places, source.rows(header, _holds_address, faults))
    table.refuse_unusable(faults)
    faults.raise_if_any()
    if len(table.rows) > MOST_PEOPLE or max(table.rows, default=0) > MOST_LINES:
        raise TableError(_TOO_LONG)
    rows, text = {header.line: list(header.names), **table.rows}, io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for line in range(1, max(rows) + 1):
        cells = [table.as_typed(rows[line][at]) for at in places.values()] if line in rows else []
        writer.writerow(", ".join(cell.splitlines()) for cell in cells)
    return text.getvalue()


def _names_people(header: Header) -> bool:
    named = any(header.places(column, COLUMNS[column]) for column in ("username", "email"))
    return named and not _holds_address(header.names)


def _holds_address(cells: Sequence[str]) -> bool:
    return any("@" in cell for cell in cells)


def _header_of(lines: list[str]) -> Header | None:
    """The first line, if it names columns."""
    headers, known = list(possible_headers(lines)), set(map(name_key, _COLUMN_NAMES))
    fitting = [each for each in headers if each.line == headers[0].line and _names_people(each)]
    return max(fitting, key=lambda each: len(known & set(map(name_key, each.names))), default=None)


def _below_header(lines: list[str], header: Header, faults: Faults) -> list[ListedPerson]:
    places = locate(header, COLUMNS, faults)
    return [
        ListedPerson(line, **{column: cells[at] for column, at in places.items()})
        for line, cells in rows_below(lines, header, _holds_address, faults).items()
    ]


def _addresses(number: int, line: str) -> list[ListedPerson]:
    """Empty unless the line holds nothing else."""
    people, at = [], 0
    while at < len(line):
        if not (match := _ADDRESS.match(line, at)):
            return []
        name, at = (match["name"] or "").strip(' "'), match.end()
        people.append(ListedPerson(number, full_name=name, email=match["bare"] or match["email"]))
    return people


def _row(number: int, line: str, faults: Faults) -> list[ListedPerson]:
    first = re.search("[,;]", line)
    delimiter = first[0] if first and "\t" not in line else "\t"
    try:
        (cells,) = csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True)
    except csv.Error:
        faults.add(number, f"{quoted(line.strip())} has a double quote that is not closed.")
        return []
    username, full_name, email, *roles = [*map(clean, cells), "", "", ""]
    person = ListedPerson(number, username, full_name, email, ", ".join(filter(None, roles)))
    return [person] if any(person[1:]) else []
