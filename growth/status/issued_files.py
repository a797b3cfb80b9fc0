"""The files that an issued report stores, made from one reading of the records."""

import hashlib
import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Max, Subquery

from growth.ledger.records import read_records
from growth.status.changes import baseline_of
from growth.status.fact_types import Facts
from growth.status.models import IssuedReport, KeptFile
from growth.status.scope import Scope
from growth.status.selectors import mark_of, read_status
from growth.status.stored_records import freeze
from praca.common.database import consistent_reads
from praca.common.types import Json
from praca.journal.values import canonical
from praca.projects.models import Project

NAMES = ("inputs.json", "status.json", "baseline.json")
_PART = 1000  # Entries.


@dataclass(frozen=True)
class IssuedFiles:
    mark: str  # They can be issued for as long as the project has this one.
    # By name: the checksum, and the packed content or a query that copies it within the database.
    files: dict[str, tuple[str, Any]]
    kept: Any = None  # The rows that such queries read.

    @cached_property
    def status(self) -> Json:
        return dict(json.loads(zlib.decompress(self.files["status.json"][1])))

    def hold(self, project: Project) -> bool:
        """Locks the files, and says whether they are still current. Needs the project's lock."""
        if self.mark != mark_of(project):
            return False
        return self.kept is None or len(self.kept.select_for_update().only("pk")) == len(NAMES)


def next_number(project: Project) -> tuple[int, str]:
    last = IssuedReport.objects.filter(project=project).aggregate(last=Max("sequence"))["last"]
    sequence = (last or 0) + 1
    return sequence, f"{project.key}-S{sequence:03d}"


def can_be_issued(status: Json) -> bool:
    return all(each["current"] and each["outlook"] for each in status["campaigns"])


def read_files(scope: Scope) -> IssuedFiles:
    with consistent_reads():
        mark = mark_of(scope.project)
        return IssuedFiles(mark, files_of(scope, *read_status(scope)))


def files_of(scope: Scope, facts: Facts, status: Json) -> dict[str, tuple[str, bytes]]:
    """Each file's checksum and compressed bytes. Only an issuable status gets all three files.

    Call it inside the consistent read that gave `facts` and `status`.
    """
    parts = {"status.json": status}
    if can_be_issued(status):
        parts["inputs.json"] = facts | {"records": _records(scope)}
        parts["baseline.json"] = baseline_of(next_number(scope.project)[1], facts, status)
    return {name: _stored(part) for name, part in parts.items()}


def _stored(content: Json) -> tuple[str, bytes]:
    """The JSON's checksum and compressed bytes, streamed: the whole text can take 100 MB."""
    sha256, packer, packed = hashlib.sha256(), zlib.compressobj(), []
    for piece in map(str.encode, canonical_pieces(content)):
        sha256.update(piece)
        packed.append(packer.compress(piece))
    return sha256.hexdigest(), b"".join([*packed, packer.flush()])


def canonical_pieces(content: Json) -> Iterator[str]:
    """`canonical(content)`, with each of its long lists and objects given in parts."""
    yield "{"
    for place, name in enumerate(sorted(content)):
        value = content[name]
        comma = "," if place else ""
        yield f"{comma}{canonical(name)}:"
        if isinstance(value, list) and value:
            yield from _in_parts(value, list)
        elif isinstance(value, dict) and value:
            yield from _in_parts(sorted(value.items()), dict)
        else:
            yield canonical(value)
    yield "}"


def _in_parts(entries: list[Any], kind: type) -> Iterator[str]:
    brackets = canonical(kind())
    for start in range(0, len(entries), _PART):
        inside = canonical(kind(entries[start : start + _PART]))[1:-1]
        yield f"{',' if start else brackets[0]}{inside}"
    yield brackets[1]


def kept_files(scope: Scope) -> IssuedFiles | None:
    """The files that a large project's cache job made, if nothing has changed since."""
    mark = mark_of(scope.project)
    rows = list(KeptFile.objects.of(scope).filter(mark=mark).values_list("pk", "name", "sha256"))
    # A job replaces rows and never changes one, so these ids stand for this very content.
    kept = KeptFile.objects.filter(pk__in=[pk for pk, *_ in rows])
    status = kept.filter(name="status.json").values_list("packed", flat=True).first()
    if status is None or len(rows) != len(NAMES):
        return None
    files = {
        name: (sha256, Subquery(kept.filter(pk=pk).values("packed"))) for pk, name, sha256 in rows
    }
    return IssuedFiles(mark, files | {"status.json": (files["status.json"][0], status)}, kept)


def _records(scope: Scope) -> dict[str, Json]:
    frozen: dict[str, Json] = {}
    for pk, key in Scope(**scope.links).campaigns.values_list("pk", "key"):
        if key not in frozen:
            records = read_records(pk)
            frozen |= {each.campaign.key: freeze(each) for each in (records, *records.below())}
    return frozen
