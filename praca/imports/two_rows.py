"""A header of two rows, as when “Effects” stands over “Local” and “End”."""

from collections.abc import Collection
from itertools import zip_longest

from praca.exchange.cells import name_key
from praca.exchange.header import Header
from praca.exchange.source import Source


def with_subheadings(source: Source, header: Header, subheadings: Collection[str]) -> Header:
    """Each column takes its lower name, or else its upper. Any other header is given back."""
    above, keys = source.above, set(map(name_key, subheadings))
    lower = source.header({}, subheadings)
    source.above = above
    upper = above[-1] if lower == header and above else header
    adjacent = (upper.last_line + 1, upper.delimiter) == (lower.line, lower.delimiter)
    pairs = list(zip_longest(upper.names, lower.names, fillvalue=""))
    gaps = any(top and not low for top, low in pairs) and any(low and not top for top, low in pairs)
    if not (adjacent and gaps and len(keys & set(map(name_key, lower.names))) > 1):
        return header
    source.above = [each for each in above if each.line < upper.line]
    names = tuple(low or top for top, low in pairs)
    return Header(lower.line, lower.last_line, lower.delimiter, names)
