"""What `praca verify` checks of this app's signatures."""

from typing import Any

from praca.journal.models import Entry
from praca.projects.models import Project
from praca.projects.services import APPROVAL_WAIVED
from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind


class SignedProjects(SignedRecordKind[Project]):
    label = "projects.project"

    def __init__(self, ids: list[int]) -> None:
        """Only the journal shows that a rule which is off was once on."""
        entries = Entry.objects.filter(
            subject_type=self.label,
            subject_id__in=ids,
            row_type=self.label,
            after_json__contains='"approve_inputs":true',
        )
        self.had_rule = set(entries.values_list("subject_id", flat=True))

    def content(self, record: Project, step: str) -> dict[str, Any]:
        return {"approve_inputs": record.approve_inputs}

    def needs(self, record: Project) -> Needs:
        waived = record.pk in self.had_rule and not record.approve_inputs
        return {APPROVAL_WAIVED: BY_SMA} if waived else {}
