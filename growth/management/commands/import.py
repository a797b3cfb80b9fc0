from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from growth.importing import Imported, import_runs
from growth.models import Campaign
from growth.run_rows import DATE_ORDERS, ENCODING_HELP, OUTCOME_AS_WRITTEN, read_run_rows
from praca.accounts.commandline import ServiceCommand, active_user
from praca.accounts.models import User
from praca.exchange.errors import TableError
from praca.projects.models import Project

MOST_FAULTS_SHOWN = 100


class Command(ServiceCommand):
    help = "Import records from a file: all of them, or none."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=["runs"])
        parser.add_argument("file", type=Path, help="CSV with the columns date and outcome")
        parser.add_argument("--project", required=True, metavar="KEY")
        parser.add_argument("--campaign", required=True, metavar="KEY")
        parser.add_argument("--user", required=True, metavar="NAME", help="who logs the runs")
        parser.add_argument("--encoding", help=ENCODING_HELP)
        parser.add_argument("--date-order", choices=DATE_ORDERS)
        parser.add_argument("--dry-run", action="store_true", help="check and count; save nothing")

    def handle(self, *args: Any, **options: Any) -> None:
        user = active_user(options["user"])
        campaign = _campaign(user, options["project"], options["campaign"])
        try:
            rows = read_run_rows(
                options["file"], encoding=options["encoding"], date_order=options["date_order"]
            )
            imported = import_runs(user, campaign, rows, dry_run=options["dry_run"])
        except TableError as error:
            lines = ["Nothing was imported.", *error.faults[:MOST_FAULTS_SHOWN]]
            if (more := len(error.faults) - MOST_FAULTS_SHOWN) > 0:
                lines.append(f"... and {more:,} more.")
            raise CommandError("\n".join(lines)) from error
        self._report(campaign, imported, options["dry_run"])

    def _report(self, campaign: Campaign, imported: Imported, dry_run: bool) -> None:
        outcomes = [run.outcome for run in imported.runs]
        self.stdout.write(
            f"{'Would import' if dry_run else 'Imported'} {len(outcomes)} "
            f"run{'' if len(outcomes) == 1 else 's'} into {campaign}: "
            f"{outcomes.count('pass')} passed, {outcomes.count('fail')} failed, "
            f"{outcomes.count('no_test')} no test."
        )
        if imported.skipped:
            self.stdout.write(f"Rows skipped as already imported: {imported.skipped}.")
        reports = dict.fromkeys(str(run.problem) for run in imported.runs if run.problem)
        if reports and not dry_run:
            self.stdout.write(f"Reports of the failed runs: {', '.join(reports)}.")
        if kept := {name for run in imported.runs for name in run.extra} - {OUTCOME_AS_WRITTEN}:
            self.stdout.write(f"Kept with each run but not interpreted: {', '.join(sorted(kept))}.")


def _campaign(user: User, project_key: str, key: str) -> Campaign:
    project = Project.objects.visible_to(user).filter(key__iexact=project_key).first()
    if project is None:
        raise CommandError(f"There is no project “{project_key}” that {user} is a member of.")
    campaign = project.campaigns.filter(key__iexact=key).first()
    if campaign is None:
        keys = ", ".join(project.campaigns.values_list("key", flat=True)) or "none"
        raise CommandError(f"{project} has no campaign “{key}”. It has: {keys}.")
    return campaign
