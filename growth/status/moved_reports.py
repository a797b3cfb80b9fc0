"""A caution for reports that named a part of a vehicle, until someone gave them another unit."""

from collections.abc import Iterator, Mapping
from typing import Any

from praca.common.types import Json
from praca.hardware.structure import among
from praca.journal.models import Entry
from praca.problems.choices import ReportState
from praca.problems.readiness import ReadinessCheck, StatusScope, finding


class MovedReports(ReadinessCheck):
    """Until the review, whose signers read the report's unit."""

    name, order = "moved_reports", 7
    cautions = ("report_moved",)

    def read(self, scope: StatusScope) -> list[Json]:
        if not (contents := scope.contents):
            return []
        edited = scope.project.problems.filter(
            state__in=(ReportState.ANALYSIS, ReportState.REVIEW), version__gt=1
        )
        edits = Entry.objects.filter(
            subject_type="problems.problem",
            subject_id__in=edited.values("pk"),
            row_type="problems.problem",
            before_json__contains='"unit":{',
        )
        moved = {
            entry.subject_id: entry
            for entry in edits.order_by("sequence")
            if (was := entry.before.get("unit")) and was["id"] in contents.unit_ids
        }
        return [
            {
                "problem": report.number,
                "title": report.title,
                "was": moved[report.pk].before["unit"]["label"],
                "by": moved[report.pk].actor_name,
            }
            for report in edited.filter(among("pk", moved)).order_by("sequence")
            if report.unit_id not in contents.unit_ids
        ]

    def find_cautions(self, found: list[Json], facts: Mapping[str, Any]) -> Iterator[Json]:
        for each in found:
            text = f"It named {each['was']}, in this unit, until {each['by']} changed that."
            yield finding("report_moved", text, problem=each["problem"], title=each["title"])
