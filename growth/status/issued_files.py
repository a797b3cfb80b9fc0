"""The files that an issued report stores, made from one reading of the records."""

import json
import zlib
from dataclasses import dataclass
from functools import cached_property

from django.db.models import Max

from growth.records import read_records
from growth.status.changes import baseline_of
from growth.status.frozen import freeze
from growth.status.models import IssuedReport, KeptFile
from growth.status.models.snapshot import checksum, pack
from growth.status.scope import Scope
from growth.status.selectors import mark_of, read_status
from growth.tracking import Json
from praca.common.database import consistent_reads
from praca.journal.values import canonical
from praca.projects.models import Project

NAMES = ("inputs.json", "status.json", "baseline.json")


@dataclass(frozen=True)
class IssuedFiles:
    mark: str  # They can be issued for as long as the project has this one.
    files: dict[str, tuple[str, bytes]]  # By name: the checksum, and the packed content.

    @cached_property
    def status(self) -> Json:
        return dict(json.loads(zlib.decompress(self.files["status.json"][1])))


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


def files_of(scope: Scope, facts: Json, status: Json) -> dict[str, tuple[str, bytes]]:
    """Call it in the consistent read that gave these. Only a current status gets all three."""
    parts = {"status.json": status}
    if can_be_issued(status):
        parts["inputs.json"] = facts | {"records": _records(scope)}
        parts["baseline.json"] = baseline_of(next_number(scope.project)[1], facts, status)
    contents = ((name, canonical(part).encode()) for name, part in parts.items())
    return {name: (checksum(content), pack(content)) for name, content in contents}


def kept_files(scope: Scope) -> IssuedFiles | None:
    """Those that the job of a large project has made, if nothing has changed since."""
    mark = mark_of(scope.project)
    rows = KeptFile.objects.of(scope).filter(mark=mark).values_list("name", "sha256", "packed")
    files = {name: (sha256, bytes(packed)) for name, sha256, packed in rows}
    return IssuedFiles(mark, files) if files.keys() == set(NAMES) else None


def _records(scope: Scope) -> dict[str, Json]:
    frozen: dict[str, Json] = {}
    for pk, key in Scope(**scope.links).campaigns.values_list("pk", "key"):
        if key not in frozen:
            records = read_records(pk)
            frozen |= {each.campaign.key: freeze(each) for each in (records, *records.below())}
    return frozen
