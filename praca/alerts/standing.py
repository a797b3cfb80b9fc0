"""Where an alert stands: today's matches, compared with those that its response was signed for."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.db import models

from praca.alerts.matching.hardware import NOUNS, Hardware, Match
from praca.alerts.models import Alert, AlertResponse, Outcome, fingerprint
from praca.common.wording import several
from praca.hardware.structure import among
from praca.problems.choices import OPEN_STATES, ReportState


class AlertState(models.TextChoices):
    UNANSWERED = "unanswered", "No response"
    REOPENED = "reopened"
    ANSWERED = "answered"


def _group(match: Match, definite: bool) -> str:
    """Stored in each response, so never change it."""
    return f"{match.batch.kind} {match.batch.item_id} {'definite' if definite else 'possible'}"


def as_signed(matches: Iterable[Match]) -> dict[str, list[int]]:
    groups = defaultdict[str, list[int]](list)
    for match in matches:
        groups[_group(match, match.definite)] += match.batch.ids
    return {group: sorted(ids) for group, ids in groups.items()}


class Coverage:
    def __init__(self, signed: dict[str, list[int]]) -> None:
        """From `as_signed`."""
        self._signed, self._known = signed, dict[str, set[int]]()

    def beyond(self, matches: Iterable[Match]) -> list[Match]:
        """What is new, has moved to another item, or was only possible and is now definite."""
        found, signed, known = [], self._signed, self._known
        for match in matches:
            if (group := _group(match, match.definite)) not in known:
                known[group] = {*signed.get(group, ()), *signed.get(_group(match, True), ())}
            if known[group].isdisjoint(match.batch.ids):
                found.append(match)
            elif ids := [pk for pk in match.batch.ids if pk not in known[group]]:
                found.append(match._replace(batch=match.batch._replace(ids=ids)))
        return found


def in_words(matches: Iterable[Match]) -> str:
    """Such as "3 units and 1 lot"."""
    counts = Counter[str]()
    for match in matches:
        counts[match.batch.kind] += len(match.batch.ids)
    *rest, last = [several(counts[k], noun) for k, noun in NOUNS.items() if counts[k]] or [""]
    return f"{', '.join(rest)} and {last}" if rest else last


@dataclass
class Answer:
    """An alert's latest response, if it has had one."""

    latest: AlertResponse | None

    @property
    def lapse(self) -> str:
        """Why the latest response covers nothing any more."""
        if self.latest and self.latest.superseded:
            return "The alert has changed since its response was signed."
        if self.latest and self.latest.problem and self.latest.problem.state == ReportState.VOID:
            return f"Its problem report, {self.latest.problem}, was voided."
        return ""

    @cached_property
    def response(self) -> AlertResponse | None:
        return None if self.lapse else self.latest

    @property
    def withdrawn(self) -> bool:
        return bool(self.response and self.response.outcome == Outcome.WITHDRAWN)

    @property
    def impact_is_open(self) -> bool:
        problem = self.response and self.response.problem
        return bool(problem and problem.state in OPEN_STATES)

    @cached_property
    def _signed(self) -> Coverage:
        return Coverage(self.response.matches if self.response else {})

    def uncovered(self, matches: Iterable[Match]) -> list[Match]:
        return [] if self.withdrawn else self._signed.beyond(matches)


def answers_to(alerts: Sequence[Alert]) -> dict[int, Answer]:
    rows = AlertResponse.objects.filter(among("alert", [alert.pk for alert in alerts]))
    last = rows.order_by().values("alert").annotate(last=models.Max("pk")).values("last")
    found = AlertResponse.objects.filter(pk__in=last).select_related("problem__project")
    latest = {response.alert_id: response for response in found} if alerts else {}
    return {alert.pk: Answer(latest.get(alert.pk)) for alert in alerts}


@dataclass
class Standing:
    alert: Alert
    answer: Answer
    matches: list[Match]
    hardware: Hardware

    @cached_property
    def uncovered(self) -> list[Match]:
        return self.answer.uncovered(self.matches)

    @property
    def state(self) -> AlertState:
        if self.answer.latest is None:
            return AlertState.UNANSWERED
        return AlertState.REOPENED if self.why_reopened else AlertState.ANSWERED

    @property
    def waits(self) -> bool:
        return self.state != AlertState.ANSWERED

    @property
    def why_reopened(self) -> str:
        if self.answer.response and self.uncovered:
            return f"Its response does not cover {in_words(self.uncovered)} that it now matches."
        return self.answer.lapse

    @property
    def status(self) -> str:
        return str(self.state.label if self.waits else self.answer.response)

    @property
    def mood(self) -> str:
        """The class of its tag."""
        if self.waits:
            return "bad" if self.uncovered else "waiting"
        return "open" if self.answer.impact_is_open else "good"

    @property
    def definite(self) -> int:
        return sum(len(match.batch.ids) for match in self.matches if match.definite)

    @property
    def possible(self) -> int:
        return sum(len(match.batch.ids) for match in self.matches if not match.definite)

    @property
    def summary(self) -> str:
        definite = in_words(match for match in self.matches if match.definite)
        possible = in_words(match for match in self.matches if not match.definite)
        words = (definite and f"matches {definite}", possible and f"may match {possible}")
        return f"It {', and '.join(filter(None, words)) or 'matches nothing that is recorded'}."

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(as_signed(self.matches))


def standings(alerts: Iterable[Alert]) -> list[Standing]:
    """In the order given."""
    alerts, by_project, found = list(alerts), defaultdict(list), dict[int, Standing]()
    for alert in alerts:
        by_project[alert.project_id].append(alert)
    answers = answers_to(alerts)
    for project, own in by_project.items():
        hardware = Hardware(project, own)
        matches = hardware.matches(hardware.all_batches())
        found |= {a.pk: Standing(a, answers[a.pk], matches[a.pk], hardware) for a in own}
    return [found[alert.pk] for alert in alerts]


def standing_of(alert: Alert) -> Standing:
    return standings([alert])[0]
