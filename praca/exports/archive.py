"""A whole project as a ZIP of JSON tables and stored files, as of one moment."""

import json
from collections.abc import Iterator
from typing import Any

from django.utils import timezone

from praca import __version__
from praca.accounts.models import User
from praca.common.database import consistent_reads
from praca.common.features import declared_code
from praca.exports.tables import USER_FIELDS, USERS, tables_of
from praca.exports.zipping import StreamedZip
from praca.journal.models import Chain
from praca.journal.stored import batches, read
from praca.journal.values import plain
from praca.projects.access import require_role
from praca.projects.models import Project
from praca.projects.roles import ADMINS, ASSURANCE

# Raise it when a file or field is removed or changes its meaning. Additions need no new version.
FORMAT_VERSION = 1
FORMAT = "praca-project"
EXPORTERS = ADMINS | ASSURANCE

# A value that was damaged in the database goes out as the text that is there.
_to_json = json.JSONEncoder(ensure_ascii=False, default=str).encode


class Archive:
    """`counts` and `damaged` are complete once `chunks` has run out."""

    def __init__(self, user: User, project: Project) -> None:
        require_role(project.roles_of(user), EXPORTERS)
        self.user, self.project = user, project
        self.counts: dict[str, int] = {}
        self.damaged: list[dict[str, str]] = []
        self._people: set[int | None] = set()

    def chunks(self) -> Iterator[bytes]:
        with consistent_reads():
            chain, now = Chain.objects.get(pk=self.project.pk), timezone.now()
            archive = StreamedZip(timezone.localtime(now))
            for label, rows, fields in tables_of(self.project):
                yield from self._table(archive, label, self._noting_people(rows, fields))
            users = read(User.objects.order_by("pk"), USER_FIELDS)
            yield from self._table(archive, USERS, (u for u in users if u["id"] in self._people))
            yield from self._stored_files(archive)
        manifest = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "praca_version": __version__,
            "project": self.project.key,
            "marking": self.project.marking,
            "exported_at": plain(now),
            "exported_by": self.user.username,
            "journal": {"chain": chain.pk, "length": chain.length, "head": chain.head},
            "counts": self.counts,
            "damaged": self.damaged,
            "files": archive.files,
        }
        text = json.dumps(manifest, ensure_ascii=False, indent=1)
        yield from archive.add("manifest.json", [f"{text}\n".encode()])
        yield from archive.finish()

    def _noting_people(self, rows: Any, fields: list[Any]) -> Iterator[dict[str, Any]]:
        people = [field.name for field in fields if field.related_model is User]
        for row in read(rows, [field.name for field in fields]):
            self._people.update(row[name] for name in people)
            yield row

    def _table(
        self, archive: StreamedZip, label: str, rows: Iterator[dict[str, Any]]
    ) -> Iterator[bytes]:
        def content() -> Iterator[bytes]:
            """An array with a row on each line, so that a reader too can take one at a time."""
            self.counts[label] = 0
            yield b"["
            for batch in batches(rows):
                text = ",\n".join(map(_to_json, batch))
                yield (b",\n" if self.counts[label] else b"\n") + text.encode()
                self.counts[label] += len(batch)
            yield b"\n]\n"

        return archive.add(f"tables/{label}.json", content())

    def _stored_files(self, archive: StreamedZip) -> Iterator[bytes]:
        """One bad file must not lock a team out of the rest of its record."""
        for stored_files in declared_code("exported_files"):
            for file in stored_files(self.project):
                if file.fault:
                    self.damaged.append({"path": file.path, "fault": file.fault})
                else:
                    yield from archive.add(file.path, file.content)
        if self.damaged:
            yield from archive.add("DAMAGED.txt", [f"{self.damage_report}\n".encode()])

    @property
    def damage_report(self) -> str:
        return "\n".join(
            [
                "This export lacks the files below. An administrator can restore them from a "
                "backup; `praca verify` checks every file.",
                *(f"{each['path']}: {each['fault']}" for each in self.damaged),
            ]
        )
