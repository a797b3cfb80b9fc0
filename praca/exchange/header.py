"""Finding the header. The delimiter is the one that splits it into the wanted names."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from praca.exchange.cells import clean, name_key
from praca.exchange.date_forms import looks_like_date
from praca.exchange.errors import Faults, TableError, quoted
from praca.exchange.limits import HEADER_WITHIN_LINES, MAX_COLUMNS

# Each wanted column, with the other names that it may go by.
Wanted = Mapping[str, Sequence[str]]

_DELIMITERS = ",;\t|"
_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)*")
_DECLARED = re.compile(r'"?sep=([^"\w])"?[,;\s]*', re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    line: int
    last_line: int
    delimiter: str  # Blank in a workbook.
    names: tuple[str, ...]

    def places(self, name: str, aliases: Sequence[str]) -> list[int]:
        """Where a column stands. Its own name outranks the others."""
        keys = [name_key(written) for written in self.names]
        sought = {name_key(name)} if name_key(name) in keys else set(map(name_key, aliases))
        return [place for place, key in enumerate(keys) if key in sought]


def find_header(lines: Sequence[str], required: Wanted) -> Header:
    return first_naming(possible_headers(lines), required)


def possible_headers(lines: Sequence[str]) -> Iterator[Header]:
    """Each of the first lines, under each delimiter."""
    declared = _DECLARED.fullmatch(lines[0]) if lines else None
    filled = (index for index, line in enumerate(lines) if line.strip(_DELIMITERS + ' "\n'))
    for index in islice(filled, 1 if declared else 0, HEADER_WITHIN_LINES):
        for delimiter in declared[1] if declared else _DELIMITERS:
            if header := _header_at(lines, index, delimiter):
                yield header


def likeliest(headers: Sequence[Header]) -> Header | None:
    """When no name is known: the first line that is about as full as those below it."""
    filled = [(sum(map(bool, each.names)), each) for each in headers]
    shapes = Counter((each.delimiter, len(each.names)) for count, each in filled if count > 1)
    if not shapes:
        return next(iter(headers), None)
    delimiter, _ = max(shapes, key=lambda shape: (shapes[shape], shape[1]))
    alike = [(count, each) for count, each in filled if each.delimiter == delimiter]
    fullest = max(count for count, _ in alike)
    full = next(each for count, each in alike if count > 1 and count >= 0.75 * fullest)
    # Rows are fuller than their header when some columns have no name.
    above = [
        each for count, each in alike if count >= max(2, fullest / 2) and each.line < full.line
    ]
    worded = [each for each in above if not looks_like_data(each.names)]
    return worded[-1] if worded and looks_like_data(full.names) else full


def looks_like_data(cells: Iterable[str]) -> bool:
    """A column is seldom named by a number or a date."""
    return any(_NUMBER.fullmatch(cell) or looks_like_date(cell) for cell in cells if cell)


def first_naming(headers: Iterable[Header], required: Wanted) -> Header:
    """The first that names every required column."""
    near_misses = []
    for header in headers:
        missing = [name for name in required if not header.places(name, required[name])]
        if not missing:
            return header
        near_misses.append((missing, header))
    if not near_misses:
        raise TableError(
            f"The file is empty or has no readable header. It needs a line naming the columns "
            f"({', '.join(required)}; at most {MAX_COLUMNS} in all) and rows below it."
        )
    missing, header = min(near_misses, key=lambda miss: (len(miss[0]), -len(miss[1].names)))
    found = ", ".join(map(quoted, header.names[:20]))
    faults = Faults()
    for name in missing:
        faults.add(
            header.line,
            f'the required column "{name}" is missing; this line has {found}. The header must '
            "name it, with commas, semicolons or tabs between the columns.",
        )
    raise faults.error()


def _header_at(lines: Sequence[str], index: int, delimiter: str) -> Header | None:
    rest = (lines[at] for at in range(index, len(lines)))
    reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        return None
    if len(cells) > MAX_COLUMNS:
        return None
    names = tuple(" ".join(clean(cell).split()) for cell in cells)
    return Header(index + 1, index + reader.line_num, delimiter, names)


def locate(header: Header, wanted: Wanted, faults: Faults) -> dict[str, int]:
    """The place of each wanted column that is there."""
    located = {}
    for name, aliases in wanted.items():
        places = header.places(name, aliases)
        if places:
            located[name] = places[0]
        if len(places) > 1:
            numbers = " and ".join(str(place + 1) for place in places)
            faults.add(
                header.line,
                f'columns {numbers} each stand for "{name}". Rename or remove all but one.',
                column=header.names[places[0]],
            )
    return located
