"""Which files of the ZIP belong to which report. An address in a cell is never fetched."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from urllib.parse import unquote

from django.conf import settings

from praca.attachments.incoming import limit_in_words
from praca.exchange.errors import quoted
from praca.imports.attachment_zip import AttachmentZip, ZippedFile, split_path
from praca.imports.report_records.cells import Cells
from praca.imports.report_records.columns import FILE_NAMES, RecordColumns
from praca.imports.report_records.identifiers import Identifiers, Reference

_JIRA = re.compile(r"[^;]*\d[^;]*;[^;]*;(?P<name>.+);(?P<address>\w+://\S*)")
_BETWEEN = re.compile(r"\s*[,;|]\s*")
_ENDING = re.compile(r"\.\w{1,8}$")
Path = tuple[str, ...]


def files_by_report(
    archive: AttachmentZip | None,
    cells: Cells,
    columns: RecordColumns,
    identifiers: Identifiers,
    references: Mapping[int, Reference],
) -> dict[Reference, list[ZippedFile]]:
    """Each content once for a report. Raises TableError if one of them is damaged."""
    remarks, matcher = cells.remarks, _Matcher(archive, identifiers)
    found: dict[Reference, list[ZippedFile]] = defaultdict(list)
    for line, report in references.items():
        for place in columns.places.get(FILE_NAMES, ()):
            for name, hints in matcher.names_in(cells.text(FILE_NAMES, place, line)):
                files = matcher.named(name, hints, report)
                if archive and len(files) > 1 and len(set(map(archive.checksum, files))) > 1:
                    remarks.add_cell("Not attached, as several files have this name", line, name)
                elif files:
                    found[report].append(files[0])
                elif _ENDING.search(name) or hints:
                    why = "not in the ZIP" if archive else "not attached, as no ZIP came with it"
                    remarks.add_cell(f"Named in the sheet, but {why}", line, name)
    if archive is None:
        return {}
    named = {file for files in found.values() for file in files}
    for file in archive.files:
        owner = matcher.folder_owners[file]
        if owner is None and file not in named:
            owner = identifiers.row_starting(_ENDING.sub("", file.path[-1]))
        if owner is not None:
            found[owner].append(file)
        elif file not in named:
            remarks.add("In the ZIP, but matching no report", quoted(str(file)))
    return {report: _usable(archive, files, cells) for report, files in found.items()}


def _usable(archive: AttachmentZip, files: list[ZippedFile], cells: Cells) -> list[ZippedFile]:
    by_content: dict[str, ZippedFile] = {}
    for file in files:
        if not file.size:
            cells.remarks.add("Not attached, as it is empty", quoted(str(file)))
        elif file.size > settings.LARGEST_ATTACHMENT:
            remark = f"Not attached, as it is over the limit of {limit_in_words()}"
            cells.remarks.add(remark, quoted(str(file)))
        else:
            by_content.setdefault(archive.checksum(file), file)
    return list(by_content.values())


class _Matcher:
    def __init__(self, archive: AttachmentZip | None, identifiers: Identifiers) -> None:
        self._identifiers = identifiers
        self.folder_owners: dict[ZippedFile, Reference | None] = {}
        # By name, then by the report in whose folder it is.
        self._by_name: dict[str, dict[Reference | None, list[ZippedFile]]] = {}
        for file in archive.files if archive else ():
            owner = self._owner_of(file.path)
            self.folder_owners[file], name = owner, file.path[-1].casefold()
            for key in {name, _ENDING.sub("", name)}:
                self._by_name.setdefault(key, {}).setdefault(owner, []).append(file)

    def names_in(self, cell: str) -> Iterator[tuple[str, Path]]:
        """Each name, with the parts of any address beside it."""
        for text in filter(None, map(str.strip, cell.splitlines())):
            if jira := _JIRA.fullmatch(text):
                yield jira["name"], split_path(jira["address"])[:-1]
            elif text.casefold() in self._by_name:  # A name may hold a comma.
                yield text, ()
            else:
                yield from ((name, ()) for name in _BETWEEN.split(text) if name)

    def named(self, name: str, hints: Path, report: Reference) -> list[ZippedFile]:
        if "://" in name:
            name = unquote(name.partition("?")[0])
        path = split_path(name.casefold())
        by_owner = self._by_name.get(path[-1], {}) if path else {}
        # Another report's "photo.jpg" is not this one's, unless its folder is named too.
        files = by_owner.get(self._owner_of(path) or report) or by_owner.get(None, [])
        folders = (*hints[-1:], *path[:-1])
        most = max((_shared_folders(file, folders) for file in files), default=0)
        return [file for file in files if _shared_folders(file, folders) == most]

    def _owner_of(self, path: Path) -> Reference | None:
        owners = (self._identifiers.row_starting(folder) for folder in reversed(path[:-1]))
        return next((each for each in owners if each is not None), None)


def _shared_folders(file: ZippedFile, folders: Path) -> int:
    """How many folders match, from the file upwards. The sheet's path may be the longer."""
    count = 0
    for own, named in zip(reversed(file.path[:-1]), reversed(folders), strict=False):
        if own.casefold() != named.casefold():
            break
        count += 1
    return count
