import os
import tempfile
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.utils.text import capfirst

from praca.accounts.commandline import ServiceCommand, active_user
from praca.common.features import declared_by_key
from praca.exports.archive import Archive
from praca.exports.tables import JOURNAL
from praca.projects.models import Project

_ALWAYS_COUNTED = {"problems.attachment": "attachments", JOURNAL: "journal entries"}


class Command(ServiceCommand):
    help = "Write a whole project to a ZIP file: its records, journal and files."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="the ZIP file to write")
        parser.add_argument("--project", required=True, metavar="KEY")
        parser.add_argument(
            "--user", required=True, metavar="NAME", help="a project administrator, or S&MA"
        )
        parser.add_argument("--overwrite", action="store_true", help="replace an existing file")

    def handle(self, *args: Any, **options: Any) -> None:
        user, key, path = active_user(options["user"]), options["project"], options["file"]
        project = Project.objects.visible_to(user).filter(key__iexact=key).first()
        if project is None:
            raise CommandError(f"There is no project “{key}” that {user} is a member of.")
        archive = Archive(user, project)
        try:
            if path.exists() and not path.is_file():
                raise CommandError(f"{path} is not a file. Name the ZIP file to write.")
            if path.exists() and not options["overwrite"]:
                raise CommandError(f"{path} exists already. Pass --overwrite to replace it.")
            _write(archive, path)
        except OSError as error:
            raise CommandError(f"Cannot write {path}: {error.strerror}.") from error
        nouns = declared_by_key("export_summary") | _ALWAYS_COUNTED
        counts = "; ".join(f"{noun}: {archive.counts[label]:,}" for label, noun in nouns.items())
        self.stdout.write(f"Exported {project} to {path}. {capfirst(counts)}.")
        if archive.damaged:
            raise CommandError(archive.damage_report)


def _write(archive: Archive, path: Path) -> None:
    """Under another name until it is whole, so that half an export never passes for one."""
    descriptor, partial = tempfile.mkstemp(dir=path.parent, prefix=".praca-", suffix=".partial")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.writelines(archive.chunks())
            file.flush()
            os.fsync(descriptor)
        Path(partial).replace(path)
    finally:
        Path(partial).unlink(missing_ok=True)
