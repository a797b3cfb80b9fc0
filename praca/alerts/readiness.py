"""Alerts that block a status, or are a caution."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from praca.alerts.matching.hardware import PART, Hardware
from praca.alerts.matching.in_unit import matches_in
from praca.alerts.models import Alert
from praca.alerts.standing import Answer, answers_to, in_words
from praca.common.types import Json
from praca.problems.readiness import (
    BlockerKind,
    ReadinessCheck,
    StatusScope,
    finding,
    first_findings,
)


class OpenAlerts(ReadinessCheck):
    name, order = "alerts", 6
    blockers = {
        "alert_unanswered": BlockerKind(
            "alert with no response", "alerts with no response", "article_open"
        ),
        "alert_impact": BlockerKind(
            "alert with an open impact", "alerts with an open impact", "alert_unanswered"
        ),
    }
    cautions = ("alert_unmatched",)
    pages = dict.fromkeys((*blockers, *cautions), ("alerts", "Alerts"))

    def read(self, scope: StatusScope) -> Json:
        alerts = list(scope.project.alerts.order_by("pk"))
        answers = answers_to(alerts) if alerts else {}
        alerts = [alert for alert in alerts if not answers[alert.pk].withdrawn]
        find = _on_unit if scope.unit else _on_items
        blocking = dict(find(scope, alerts, answers)) if alerts else {}
        return {
            "blocking": [
                {"title": _title(alert), **blocking[alert.pk]}
                for alert in alerts
                if alert.pk in blocking
            ],
            "unmatched": [
                _title(alert)
                for alert in alerts
                if alert.pk not in blocking and not answers[alert.pk].response
            ],
        }

    def find_blockers(self, found: Json, facts: Mapping[str, Any]) -> Iterator[Json]:
        return (finding(**each) for each in found["blocking"])

    def find_cautions(self, found: Json, facts: Mapping[str, Any]) -> Iterator[Json]:
        text = "It has no response, but matches nothing that is recorded here."
        return first_findings("alert_unmatched", [(title, text) for title in found["unmatched"]])


def _title(alert: Alert) -> str:
    return f"Alert {alert}: {alert.title}"


def _unanswered(answer: Answer, what: str) -> Json:
    start = "Its response does not cover" if answer.response else "It has no response, and names"
    return {"kind": "alert_unanswered", "text": f"{start} {what}."}


def _impact(answer: Answer, what: str) -> Json:
    assert answer.response
    text = f"Its impact is open, in {answer.response.problem}, and bears on {what}."
    return {"kind": "alert_impact", "text": text}


def _on_items(
    scope: StatusScope, alerts: Sequence[Alert], answers: dict[int, Answer]
) -> Iterator[tuple[int, Json]]:
    hardware = Hardware(scope.project.pk, alerts)
    items = set(scope.items if scope.top else hardware.items)
    batches = hardware.batches_of(hardware.listed_items & items)
    batches += [each for each, _ in hardware.defective_parts() if each.item_id in items]
    for pk, matches in hardware.matches(batches).items():
        answer = answers[pk]
        if uncovered := answer.uncovered(matches):
            yield pk, _unanswered(answer, in_words(uncovered))
        # The report is on an item above all the matches, and so may be outside a subtree.
        elif matches and answer.impact_is_open and _report_item(answer) not in items:
            yield pk, _impact(answer, in_words(matches))


def _report_item(answer: Answer) -> int | None:
    return answer.response.problem.item_id if answer.response and answer.response.problem else None


def _on_unit(
    scope: StatusScope, alerts: Sequence[Alert], answers: dict[int, Answer]
) -> Iterator[tuple[int, Json]]:
    contents = scope.contents
    for pk, found in matches_in(contents, alerts).items():
        answer = answers[pk]
        placed = [each for each in found if answer.uncovered([each.match])]
        words = _unanswered
        if not placed and answer.impact_is_open:
            # Its units and lots have article lines, which speak for them.
            placed = [each for each in found if not each.recorded or each.match.batch.kind == PART]
            words = _impact
        if placed:
            held = in_words(each.match for each in placed if each.recorded)
            what = f"{held} in this unit" if held else "a part that this unit may hold unrecorded"
            where = {"path": placed[0].path_in(contents), "named": placed[0].recorded}
            yield pk, words(answer, what) | where
