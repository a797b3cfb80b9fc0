"""The failures of a critical item that S&MA did not know of when it signed.

A date cannot tell: a failure can be entered, corrected or given its mode long after its day. So
the records are read as the journal says that they stood at the signature.
"""

from collections.abc import Iterator, Mapping

from django.db import models

from growth.design.fmea.counting import DuplicateLink, Failures, Report, mode_of
from growth.design.fmea.matching import Index, Listed
from growth.design.fmea.models import FailureMode, keys_of
from growth.design.sightings import Evidence, Sighting
from growth.models import Outcome, Run
from praca.journal.selectors import EarlierValues
from praca.problems.models import Problem


class Since(models.TextChoices):
    LATER = "later", "Failed since"
    RECORDED_LATER = "recorded_later", "Earlier failure recorded since"


def since_acceptance(
    failures: Failures, index: Index, sightings: Mapping[int, list[Sighting]]
) -> dict[int, dict[Sighting, Since]]:
    """By the id of each accepted mode that has been observed."""
    accepted = [mode for mode in index.modes if mode.accepted_on and mode.id in sightings]
    if not accepted:
        return {}
    past = _Past(failures, index, accepted, sightings)
    return {
        mode.id: {each: since for each in sightings[mode.id] if (since := past.since(each, mode))}
        for mode in accepted
    }


class _Past:
    """What was counted against a mode when it was accepted."""

    def __init__(
        self,
        failures: Failures,
        index: Index,
        modes: list[Listed],
        sightings: Mapping[int, list[Sighting]],
    ) -> None:
        self.failures, self.index = failures, index
        since = min(mode.accepted_entered or 0 for mode in modes)
        older = [
            evidence
            for mode in modes
            for sighting in sightings[mode.id]
            for evidence in sighting.evidence
            if evidence.entered < (mode.accepted_entered or 0)
        ]
        runs = {each.run.id for each in older if each.run}
        self.runs = EarlierValues(Run, runs, since, {"outcome", "problem"})
        # With every report from which one of them could have had its mode.
        self.followed = {each.report for each in older} | failures.links.keys()
        self.followed |= {self.runs.at(pk, since).get("problem") or 0 for pk in runs}
        for report in failures.reports.values():
            self.followed |= {report.occurrence_of or 0, report.recurrence_of or 0}
        self.reports = EarlierValues(Problem, self.followed, since, Report._fields)
        matched_by = {"item", "name", "other_names", "retired_on"}
        edits = EarlierValues(FailureMode, [each.id for each in index.modes], since, matched_by)
        changed = edits.changed()
        edited = [each for each in index.modes if each.id in changed]
        self.rivals = {
            mode.id: index.limited_to([mode, *_rivals(mode, edited, edits)]) for mode in modes
        }

    def since(self, sighting: Sighting, mode: Listed) -> Since | None:
        assert mode.accepted_on
        signed = mode.accepted_entered or 0
        # A duplicate that gives another day may be another failure, so its day counts too.
        redated = [(e.date, e.entered) for e in sighting.evidence if e.date != sighting.date]
        if max([sighting.happened, *redated]) > (mode.accepted_on, signed):
            return Since.LATER
        if any(self._counted(each, mode, signed) for each in sighting.evidence):
            return None
        return Since.RECORDED_LATER

    def _counted(self, evidence: Evidence, mode: Listed, signed: int) -> bool:
        run = self.runs.at(evidence.run.id, signed) if evidence.run else {}
        if evidence.entered > signed or run.get("outcome", Outcome.FAIL) != Outcome.FAIL:
            return False

        def report_of(pk: int) -> Report | None:
            report = self.failures.reports.get(pk)
            if report is None or pk not in self.followed or report.entered > signed:
                return None
            return report._replace(**self.reports.at(pk, signed))

        def links_of(pk: int) -> list[DuplicateLink]:
            added = (link for link in self.failures.links.get(pk, ()) if link.added < signed)
            return [link for link in added if link.removed is None or link.removed > signed]

        report = report_of(run.get("problem", evidence.report))
        if report is None or not report.counts:
            return False
        # It was then taken for a duplicate, and has turned out to be another failure.
        if any(link.removed and link.report == report.id for link in links_of(report.id)):
            return False
        indexes = (self.index, self.rivals[mode.id])
        return all(mode_of(report.id, each, report_of, links_of) == mode for each in indexes)


def _rivals(mode: Listed, edited: list[Listed], edits: EarlierValues) -> Iterator[Listed]:
    """Modes that went by its words when it was accepted, and so may have held its failures."""
    wordings = keys_of(mode.name, mode.other_names)
    for other in edited:
        if then := edits.at(other.id, mode.accepted_entered or 0):
            rival = other._replace(item_id=then.pop("item", other.item_id), **then)
            if other.entered < (mode.accepted_entered or 0) and wordings & keys_of(
                rival.name, rival.other_names
            ):
                yield rival
