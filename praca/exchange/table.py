"""From delimited text to rows of cells, with no row lost or shifted on the way."""

import csv
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from xlsxwriter.utility import xl_rowcol_to_cell

from praca.exchange.cells import Column, Unusable, clean, name_key, unescape
from praca.exchange.errors import Faults, TableError, quoted
from praca.exchange.header import Header, Wanted, find_header, locate
from praca.exchange.limits import MAX_CELL_LENGTH, MAX_CELLS, MAX_COLUMNS, MAX_LINES, MAX_ROWS

# Only the caller can tell whether some cells are data, which must then not be passed over.
RowTest = Callable[[Sequence[str]], bool]
Rows = dict[int, list[str]]

_LINE = re.compile(r"[^\n]*\n|[^\n]+")

# A tracker's export can hold a pasted log. The csv module has only this one limit, for the process.
csv.field_size_limit(MAX_CELL_LENGTH)


@dataclass(frozen=True)
class Table:
    header: Header
    places: dict[str, int]
    # By the line on which each begins. Every row is as wide as the header.
    rows: Rows

    def column(self, name: str) -> Column:
        """A wanted column; all blank if the file lacks it."""
        if (place := self.places.get(name)) is None:
            return Column(name, dict.fromkeys(self.rows, ""))
        cells = {line: row[place] for line, row in self.rows.items()}
        return Column(self.header.names[place], cells)

    @property
    def usual_mark(self) -> str | None:
        """Where commas part the columns, a point is the decimal mark."""
        return "." if self.header.delimiter == "," else None

    def as_typed(self, cell: str) -> str:
        return unescape(cell) if self.header.delimiter else str(cell)

    def refuse_unusable(self, faults: Faults) -> None:
        """In the wanted columns. In the others such a cell is kept as it shows.

        A row that has only formulas with no result is then dropped: it is refused, or is filler.
        """
        for place in () if self.header.delimiter else set(self.places.values()):
            for line, row in self.rows.items():
                if isinstance(cell := row[place], Unusable):
                    cause = f"cell {xl_rowcol_to_cell(line - 1, place)} {cell.cause}"
                    faults.add(line, cause, column=self.header.names[place])
        for line in [line for line, row in self.rows.items() if not any(row)]:
            del self.rows[line]

    def other_places(self) -> list[int]:
        taken = set(self.places.values())
        return [place for place in range(len(self.header.names)) if place not in taken]


def read_table(
    text: str, *, required: Wanted, optional: Wanted, looks_like_row: RowTest, faults: Faults
) -> Table:
    """Rows at fault are left out and added to `faults`, so the caller can check the rest."""
    lines = lines_of(text)
    header = find_header(lines, required)
    places = locate(header, {**required, **optional}, faults)
    return Table(header, places, rows_below(lines, header, looks_like_row, faults))


def lines_of(text: str) -> list[str]:
    if text.count("\n") > MAX_LINES:
        raise TableError(f"The file has more than {MAX_LINES:,} lines. Split it by date.")
    return _LINE.findall(text)


def require_few_enough(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise TableError(f"The file has more than {MAX_ROWS:,} rows. Split it by date.")
    if rows * columns > MAX_CELLS:
        raise TableError(f"The file has more than {MAX_CELLS:,} cells. Split it by date.")


def require_rows(rows: Rows, header: Header, faults: Faults) -> Rows:
    if not rows:
        faults.raise_if_any()
        raise TableError(f"Line {header.line}: the header has no rows below it.")
    return rows


def rows_below(
    lines: Sequence[str], header: Header, looks_like_row: RowTest, faults: Faults
) -> Rows:
    for line, title in enumerate(lines[: header.last_line], start=1):
        if header.delimiter in title and looks_like_row(_loose_cells(title, header)):
            faults.add(
                line,
                f"looks like a row, but the header on line {header.line} comes after it or has "
                "an open quote that takes it in. Move the row, or close the quote.",
            )
    records = _records(lines, header, faults)
    # A delimiter at the end of every row is a habit; at the end of some it shows shifted cells.
    uniform = len({len(cells) for cells in records.values()}) == 1
    width = len(header.names)
    named = max(place for place, name in enumerate(header.names) if name) + 1
    rows = {}
    for line, cells in records.items():
        if any(cells[named:]) or (len(cells) > width and not uniform):
            faults.add(
                line,
                f"has {len(cells)} cells but the header names {named} columns. Put double quotes "
                f"round any value that holds {quoted(header.delimiter)}, or name the extra column.",
            )
        elif not _has_rows_inside_cell(line, cells, header, looks_like_row, faults):
            rows[line] = cells if len(cells) == width else (cells + [""] * width)[:width]
    return require_rows(rows, header, faults)


def distinct_names(names: Iterable[str]) -> list[str]:
    """Keeps every column apart: a repeat becomes "name (2)", and a blank "column 3"."""
    distinct: dict[str, None] = {}
    for place, name in enumerate(names, start=1):
        label = base = name or f"column {place}"
        count = 1
        while label in distinct:
            count += 1
            label = f"{base} ({count})"
        distinct[label] = None
    return list(distinct)


def _records(lines: Sequence[str], header: Header, faults: Faults) -> dict[int, list[str]]:
    reader = csv.reader(
        lines[header.last_line :], delimiter=header.delimiter, skipinitialspace=True, strict=True
    )
    records: dict[int, list[str]] = {}
    count = 0
    while True:
        require_few_enough(count, len(header.names))
        line = header.last_line + reader.line_num + 1
        try:
            record = next(reader)
        except StopIteration:
            return records
        except csv.Error as error:
            faults.add(line, _quoting_fault(error, lines[line - 1]))
        else:
            if not clean("".join(record)):
                continue
            if len(record) > MAX_COLUMNS:
                faults.add(line, f"has more than {MAX_COLUMNS} cells.")
            elif not repeats_header(cells := [clean(cell) for cell in record], header):
                records[line] = cells
        count += 1


def repeats_header(cells: Sequence[str], header: Header) -> bool:
    """As in logs that were joined end to end."""
    return len(cells) == len(header.names) and all(
        name_key(cell) == name_key(name) for cell, name in zip(cells, header.names, strict=True)
    )


def _quoting_fault(error: csv.Error, source: str) -> str:
    if "field limit" in str(error):
        return (
            f"a cell is longer than {csv.field_size_limit():,} characters, or opens a double "
            "quote that is never closed."
        )
    return (
        f"a double quote in {quoted(source.strip())} is not closed at the end of its cell. "
        'Close it there, and write a quote inside a quoted cell twice ("").'
    )


def _has_rows_inside_cell(
    line: int, cells: Sequence[str], header: Header, looks_like_row: RowTest, faults: Faults
) -> bool:
    """Two stray quotes make valid CSV, with the rows between them inside one cell."""
    for name, cell in zip(header.names, cells, strict=False):
        if "\n" in cell and header.delimiter in cell and looks_like_row(_loose_cells(cell, header)):
            last = line + sum(text.count("\n") for text in cells)
            faults.add(
                line,
                f"a double quote opens here and takes in what looks like another row, down to "
                f"line {last}. Close the quote; or, if it is all one cell, remove its line breaks.",
                column=name,
            )
            return True
    return False


def _loose_cells(text: str, header: Header) -> list[str]:
    return [
        piece.strip().strip('"') for piece in re.split(f"[\n{re.escape(header.delimiter)}]", text)
    ]
