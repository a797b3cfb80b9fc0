"""Undoing an import of runs."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from growth.models import Campaign, CaseFailure, ChangeRequest, Decision, Outcome, Run
from growth.services import runs as run_services
from growth.services.placing import place
from growth.services.staleness import mark_stale
from praca.accounts.models import User
from praca.common.errors import Refused
from praca.imports.fields import cause_of
from praca.imports.models import Undo
from praca.imports.undo.base import EDITED_AGAIN, Obstacle, Undoer, earlier_values, in_chunks
from praca.imports.undo.entries import ImportEntries
from praca.imports.undo.reports import authors_of
from praca.journal import services as journal
from praca.problems.choices import ReportState
from praca.problems.models import Problem, Verification

_REPORT = Problem._meta.label_lower
_KEPT = ("extra", "fingerprint")


class RunUndoer(Undoer):
    model, noun = Run, "run"
    kinds = ("runs", "failure-times", "junit")
    also_handles = (ChangeRequest._meta.label_lower,)

    def __init__(self, entries: ImportEntries) -> None:
        super().__init__(entries)
        self._opened = entries.made(_REPORT)
        self._own_requests = entries.made(ChangeRequest._meta.label_lower)
        self._values: dict[int, dict[str, Any] | None] = {}
        edits = entries.edits(self.label, "run.corrected")
        asked = {each.target_id for each in self._pending() if each.pk in self._own_requests}
        for ids in in_chunks({*edits, *asked} - self.made.keys()):
            for run in self.in_use().filter(pk__in=ids):
                names = (*run_services.RUN_FIELDS, *_KEPT)
                values = earlier_values(run, edits[run.pk], names) if run.pk in edits else {}
                if values != {} or run.pk in asked:
                    self.edited[run.pk], self._values[run.pk] = str(run), values

    def in_use(self) -> QuerySet[Run]:
        return self.project.runs.filter(void=False)

    def _pending(self) -> Any:
        return self.project.change_requests.filter(target="run", decision=Decision.PENDING)

    def worked_on(self) -> dict[int, str]:
        asked = {
            each.target_id: "A change to it waits for S&MA."
            for each in self._pending()
            if each.target_id in self.made and each.pk not in self._own_requests
        }
        return asked | super().worked_on()

    def obstacles(self, with_worked_on: bool) -> Iterator[Obstacle]:
        cited = Verification.objects.filter(confirming_run__project=self.project, withdrawn=False)
        for pk, report, number in cited.values_list("confirming_run", "problem", "problem__number"):
            if pk in self.made:
                why = f"The signed verification of {number} rests on it."
                yield Obstacle((self.label, pk), why, (_REPORT, report))
        for pk, number, report, state in self._failures() if self._opened else ():
            if report not in self._opened or state == ReportState.VOID:
                continue
            run_key, report_key = (self.label, pk), (_REPORT, report)
            yield Obstacle(report_key, f"Run {number} shows its fault, and stays.", run_key)
            if not with_worked_on:
                yield Obstacle(run_key, f"Its report, {self._opened[report]}, stays.", report_key)
        for pk in self.edited:
            if why := self._why_not_reverted(pk):
                yield Obstacle((self.label, pk), why)

    def _failures(self) -> Iterator[tuple[Any, ...]]:
        """Each failed run's id and number, with the id and state of each of its reports."""
        failed = self.in_use().filter(outcome=Outcome.FAIL).order_by()
        yield from failed.values_list("pk", "number", "problem", "problem__state")
        cases = CaseFailure.objects.filter(run__in=failed)
        yield from cases.values_list("run", "run__number", "problem", "problem__state")

    def _correction(self, pk: int) -> dict[str, Any]:
        return {name: v for name, v in (self._values[pk] or {}).items() if name not in _KEPT}

    def _why_not_reverted(self, pk: int) -> str:
        if self._values[pk] is None:
            return EDITED_AGAIN
        try:
            if values := self._correction(pk):
                run_services.require_correctable(Run.objects.get(pk=pk), values)
        except (Refused, ValidationError) as refusal:
            return cause_of(refusal)
        return ""

    def why_signed(self, ids: set[int]) -> str:
        by_campaign: dict[int, set[int]] = defaultdict(set)
        for pk, campaign_id, outcome in self.in_use().values_list("pk", "campaign", "outcome"):
            if pk in ids and pk in self.made and outcome == Outcome.FAIL:
                return "Voiding a failed run could raise a figure."
            if pk in ids and pk in self.made and outcome == Outcome.PASS:
                by_campaign[campaign_id].add(pk)
        for campaign in Campaign.objects.filter(pk__in=by_campaign):
            if run_services.leaving_could_raise_figure(campaign, by_campaign[campaign.pk]):
                return f"Without these passes, the reliability or verdict of {campaign} could rise."
        for pk in ids & self.edited.keys():
            if run_services.correction_waits(Run.objects.get(pk=pk), self._correction(pk)):
                return f"Taking back the change to {self.edited[pk]} could raise a figure."
        return ""

    def authors(self, ids: set[int]) -> set[int]:
        return authors_of({report for pk, _, report, _ in self._failures() if pk in ids})

    def void(self, user: User, undo: Undo, ids: list[int], reason: str) -> None:
        voided = set(ids)
        shown = {report for pk, _, report, _ in self._failures() if pk in voided}
        for chunk in in_chunks(ids):
            runs = list(self.in_use().filter(pk__in=chunk).order_by("pk"))
            # With no fingerprint, its row is new to the next import.
            values = {"void": True, "fingerprint": ""}
            journal.update_many(user, "run.voided", runs, values, reason=reason)
            mark_stale({run.campaign_id for run in runs})
        for chunk in in_chunks(shown):
            for report in Problem.objects.filter(pk__in=chunk).exclude(state=ReportState.VOID):
                place(user, report)

    def revert(self, user: User, undo: Undo, pk: int, reason: str) -> None:
        if values := self._correction(pk):
            run_services.apply_correction(user, Run.objects.get(pk=pk), values, reason)
        kept = {name: v for name, v in (self._values[pk] or {}).items() if name in _KEPT}
        if self.project.runs.filter(fingerprint=kept.get("fingerprint")).exists():
            del kept["fingerprint"]  # Its old row has since come in as another run.
        journal.update(user, "run.corrected", Run.objects.get(pk=pk), kept, reason=reason)

    def finish(self, user: User, left: set[int], reason: str) -> None:
        for change in self._pending():
            own, run = change.pk in self._own_requests, change.target_id
            if (own or run in self.made) and run not in left:
                values = {"decision": Decision.WITHDRAWN}
                journal.update(user, "change.withdrawn", change, values, reason=reason)
