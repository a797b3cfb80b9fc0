"""The links that a file states, and which of them the project lacks."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from praca.imports.report_records.cells import Cells
from praca.imports.report_records.columns import RecordColumns
from praca.imports.report_records.identifiers import Identifiers, Reference
from praca.imports.undo.entries import struck_by_undoing
from praca.problems.choices import LinkKind
from praca.problems.models import Link
from praca.projects.models import Project

# By field: the kind, and whether the row's report is the link's target.
_KINDS = {
    "links.related": (LinkKind.RELATED, False),
    "links.duplicate_of": (LinkKind.DUPLICATE_OF, False),
    "links.duplicated_by": (LinkKind.DUPLICATE_OF, True),
    "links.caused_by": (LinkKind.CAUSED_BY, False),
    "links.causes": (LinkKind.CAUSED_BY, True),
}
# A cell may say the kind itself, as our own export does.
_PHRASE = re.compile(
    r"(?:is )?(?:(?P<duplicate_of>duplicate of|dupe? of|duplicates)"
    r"|(?P<duplicated_by>duplicated by)"
    r"|(?P<caused_by>caused by)|(?P<causes>cause[sd])|(?P<related>relate[sd](?: to)?|see(?: also)?)"
    r"|(?P<ruling>(?:not )?(?:an? )?(?:recurrence|occurrence) of))\b:?\s*",
    re.IGNORECASE,
)
_BETWEEN = re.compile(r"\s*(?:[,;|&]|\band\b|\s/\s)\s*")
_ADDRESS = re.compile(r"https?://\S*/([^\W\d][\w]*-\d+)/?")
_UNKNOWN = "Kept only as text, as no one report has this identifier"
_RULING = "Kept only as text, as recurrences and occurrences are settled on the report"
_MERGING = (
    "Linked as related, not as duplicates, which would change how failures are counted. "
    "Mark them on the report if they are"
)


@dataclass(frozen=True)
class StatedLink:
    line: int  # Of the row that states it.
    source: Reference
    kind: LinkKind
    target: Reference
    named: str  # The other report, in the file's words.
    weakened: bool = False  # The file calls it a duplicate.

    @property
    def pair(self) -> frozenset[Reference]:
        return frozenset((self.source, self.target))


class LinkReader:
    def __init__(self, cells: Cells, columns: RecordColumns, identifiers: Identifiers) -> None:
        self._cells, self._identifiers = cells, identifiers
        self._places = [(name, at) for name in _KINDS for at in columns.places.get(name, ())]

    def stated(self, line: int, own: Reference) -> Iterator[StatedLink]:
        for field, place in self._places:
            for text in self._cells.text(field, place, line).splitlines():
                for said, name, other in self._targets(field, text, line):
                    kind, inward = _KINDS[said]
                    if other != own:
                        source, target = (other, own) if inward else (own, other)
                        yield StatedLink(line, source, kind, target, name)

    def _targets(self, field: str, text: str, line: int) -> Iterator[tuple[str, str, Reference]]:
        remarks = self._cells.remarks
        for piece in filter(None, _BETWEEN.split(text.strip())):
            name = piece
            if phrase := _PHRASE.match(piece):
                field, name = f"links.{phrase.lastgroup}", piece[phrase.end() :]
            if field not in _KINDS:
                remarks.add_cell(_RULING, line, piece)
                continue
            for each, other in self._resolved(name):
                if other is None:
                    remarks.add_cell(_UNKNOWN, line, each)
                else:
                    yield field, each, other

    def _resolved(self, name: str) -> list[tuple[str, Reference | None]]:
        find, words = self._identifiers.find, name.split()
        several = len(words) > 1 and all(re.fullmatch(r"#?\d+", word) for word in words)
        if not several and (found := find(name)) is not None:
            return [(name, found)]
        if address := _ADDRESS.fullmatch(name):
            return [(name, find(address[1]))]
        # Among other words, a bare number may be anything.
        named = words if several else re.findall(r"(?<![\w/])(?:[^\W\d]\w*-|#)\d[\w-]*", name)
        return [(each, find(each)) for each in named] or [(name, None)]


def missing_links(
    project: Project,
    stated: list[StatedLink],
    merges_failures: Callable[[StatedLink], bool],
    cells: Cells,
) -> list[StatedLink]:
    """The stated links that the project lacks, once each. None that a person removed."""
    present: Mapping[frozenset[Reference], set[str]] = defaultdict(set)
    stored = Link.objects.filter(problem__project=project)
    if any(isinstance(link.source, str) and isinstance(link.target, str) for link in stated):
        undone = struck_by_undoing(project.pk, Link)
        for pk, kind, *ends in stored.values_list(
            "pk", "kind", "problem__number", "target__number"
        ):
            if pk not in undone:
                present[frozenset(ends)].add(kind)
    linked_before, missing = set(present), []
    # A new row's word goes first, since a known row's is taken only in an update.
    for link in sorted(stated, key=lambda each: each.line not in each.pair):
        if link.kind in present[link.pair]:
            continue
        present[link.pair].add(link.kind)
        if link.kind == LinkKind.DUPLICATE_OF and merges_failures(link):
            link = replace(link, kind=LinkKind.RELATED, weakened=True)
            if link.pair not in linked_before:
                cells.remarks.add_cell(_MERGING, link.line, link.named)
            if link.kind in present[link.pair]:
                continue
            present[link.pair].add(link.kind)
        if link.kind != LinkKind.RELATED or link.pair not in linked_before:
            missing.append(link)
    return missing
