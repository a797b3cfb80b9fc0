"""A header of two rows, as when “Effects” stands over “Local” and “End”."""

from collections import Counter
from collections.abc import Collection
from itertools import zip_longest

from praca.exchange.cells import name_key
from praca.exchange.header import Header, looks_like_data
from praca.exchange.source import Source
from praca.exchange.workbooks.common import MERGED


def with_subheadings(source: Source, header: Header, subheadings: Collection[str]) -> Header:
    """Each column takes its lower name, or else its upper. Any other header is given back."""
    keys = set(map(name_key, subheadings))
    if source.above and _is_one_header(source.above[-1], header, keys):
        header = _joined(source.above.pop(), header)
    for lower in source.below:
        if not _is_one_header(header, lower, keys):
            break
        header = _joined(header, lower)
    return header


def _is_one_header(upper: Header, lower: Header, keys: set[str]) -> bool:
    if upper.last_line + 1 != lower.line or looks_like_data(lower.names):
        return False
    pairs = list(zip_longest(upper.names, lower.names, fillvalue=""))
    if any(top and low is MERGED for top, low in pairs):
        return True
    gaps = any(top and not low for top, low in pairs) and any(low and not top for top, low in pairs)
    return gaps and len(keys & set(map(name_key, lower.names))) > 1


def _joined(upper: Header, lower: Header) -> Header:
    """A lower name that another column has too comes after its group's: “Action Results: RPN”."""
    pairs = list(zip_longest(upper.names, lower.names, fillvalue=""))
    counts = Counter(name_key(low or top) for top, low in pairs)
    names, group = [], ""
    for top, low in pairs:
        group = top or group
        repeated = low and group and counts[name_key(low)] > 1
        names.append(f"{group}: {low}" if repeated else str(low or top))
    return Header(lower.line, lower.last_line, lower.delimiter, tuple(names))
