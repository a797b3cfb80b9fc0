"""Log the rows of a file as runs: all of them, or none."""

from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from growth.models import Campaign, Run
from growth.run_rows import RunRow
from growth.selectors import find_test_type
from growth.services import log_run
from praca.accounts.models import User
from praca.common.fields import validate_past
from praca.common.idempotency import digest
from praca.exchange.errors import Faults
from praca.problems.selectors import find_problem
from praca.projects.access import writing
from praca.projects.roles import CONTRIBUTORS
from praca.projects.selectors import find_unit


@dataclass
class Imported:
    runs: list[Run] = field(default_factory=list)
    skipped: int = 0


def import_runs(
    user: User, campaign: Campaign, rows: list[RunRow], *, dry_run: bool = False
) -> Imported:
    imported, faults = Imported(), Faults()
    with writing(user, campaign.project, CONTRIBUTORS):
        known = set(campaign.project.runs.values_list("fingerprint", flat=True))
        for row in rows:
            # It names the campaign imported into, so that a run moved since is still known.
            fingerprint = digest(campaign.pk, row.fingerprint)
            if fingerprint in known:
                imported.skipped += 1
                continue
            try:
                values = _values(campaign, row)
                imported.runs.append(log_run(user, campaign, fingerprint=fingerprint, **values))
            except ValidationError as error:
                for name, messages in error.message_dict.items():
                    faults.add(row.line, " ".join(messages), column=name)
        faults.raise_if_any()
        transaction.set_rollback(dry_run)
    return imported


def _values(campaign: Campaign, row: RunRow) -> dict[str, Any]:
    names = ("date", "outcome", "hours", "cycles", "notes", "extra")
    values, errors = {name: getattr(row, name) for name in names}, {}
    try:
        validate_past(row.date)
    except ValidationError as error:
        errors["date"] = error.messages
    lookups: dict[str, Any] = {
        "test_type": lambda name: find_test_type(campaign, name),
        "unit": lambda serial: find_unit(campaign.project, serial),
        "problem": lambda number: find_problem(campaign.project, number),
    }
    for name, find in lookups.items():
        try:
            values[name] = find(text) if (text := getattr(row, name)) else None
        except ValidationError as error:
            errors[name] = error.messages
    if errors:
        raise ValidationError(errors)
    return values
