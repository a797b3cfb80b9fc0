"""Reads the records in a scope as plain JSON. A status is computed from this and nothing else."""

import datetime
import json
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from growth.ledger.run_reports import outdated_reports
from growth.models import Decision
from growth.models.campaign import METHOD_VERSION
from growth.status.fact_types import (
    CodeFacts,
    Facts,
    MilestoneFacts,
    ReportFacts,
    VerificationFacts,
    WaiverFacts,
)
from growth.status.models import Constraint
from growth.status.models.milestone import MilestoneState
from growth.status.rules import kinds_today
from growth.status.scope import Scope, counted_in, in_use, sighted_in
from growth.status.vehicle import Vehicle
from growth.status.verdict import findings_of_report
from praca.codes.models import DefectCode
from praca.common.orm.related import with_related
from praca.common.types import Json
from praca.discrepancies.models import Discrepancy
from praca.hardware.structure import among as among_ids
from praca.journal.models import Chain, Entry
from praca.problems.cause_tree import root_cause_categories
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.failures import CALLED_A_FAILURE, IS_FAULT
from praca.problems.models import DefectivePart, Dissent, Problem, Verification, Waiver
from praca.projects.models import Project

# Of the inputs and the status. Issued reports keep theirs, so every earlier one must stay readable.
FORMAT = 2
USUAL_TITLE = "Reliability status report"

# The facts, and the search for reports that might block, both take these from here.
_FAILURE = Q(counts_as_failure=True) | CALLED_A_FAILURE
_FAULT = _FAILURE | IS_FAULT

_COLUMNS = (
    "pk",
    "number",
    "title",
    "state",
    "red_flag",
    "relevant",
    "disposition",
    "date_identified",
    "closed_on",
    "final_code",
    "initial_code",
    "root_cause_category",
    "test_type",
    "content_version",
    "item__key",
    "item__name",
    "unit__item__key",
    "unit__serial",
    "unit__lot",
    "lot_affected",
    "closed_elsewhere",
    "recurrence_of__number",
    "occurrence_of__number",
)


def read_facts(
    scope: Scope, *, for_verdict_only: bool = False, among: Q | None = None, stays: bool = True
) -> Facts:
    """Call it inside one consistent read. `among` chooses which of its reports are read."""
    project = Project.objects.get(pk=scope.project.pk)
    chain, now = Chain.objects.get(pk=project.pk), timezone.localtime()
    if for_verdict_only and among is None:
        among = Q(pk__in=_possible_blocker_ids(project))
    reports = scope.reports.filter(among or Q())
    rows = report_facts(scope, reports)
    if stays and not for_verdict_only:
        _add_stays(project, rows, reports if among or scope.top else None)
    changes = project.change_requests.filter(
        decision=Decision.PENDING, campaign__in=scope.campaigns
    )
    facts: Facts = {
        "format": FORMAT,
        "kinds": kinds_today(),
        "method": METHOD_VERSION,
        "date": now.date().isoformat(),
        "time": stamp(now),
        "journal": {"length": chain.length, "head": chain.head},
        "title": project.status_title or USUAL_TITLE,
        "marking": project.marking,
        "project": {"key": project.key, "name": project.name},
        "scope": {"label": str(scope), "item": None, "unit": None, **scope.names},
        "reports": list(rows.values()),
        "waivers": _waivers(scope),
        "milestones": _milestones(scope),
        "ended_milestones": list(
            project.milestones.exclude(state=MilestoneState.PLANNED).values("id", "state")
        ),
        "waiting_changes": [
            {"id": pk, "campaign": key, "title": title}
            for pk, key, title in changes.order_by("pk").values_list("pk", "campaign__key", "title")
        ],
        "outdated_reports": {}
        if for_verdict_only
        else {each.problem.number: each.facts for each in outdated_reports(reports)},
        "uncovered_items": _uncovered(scope),
        "borrowed_campaigns": sorted(scope.campaigns_above.values_list("key", flat=True)),
        "open_discrepancies": _discrepancies(scope).count(),
        "retired_campaigns": _retired(scope),
    }
    if scope.vehicle:
        facts["as_built"] = _as_built(scope.vehicle, rows, facts["waivers"])
    return facts


def _as_built(
    vehicle: Vehicle, reports: dict[int, ReportFacts], waivers: list[WaiverFacts]
) -> Json:
    waived = {each["problem"] for each in waivers}
    items = dict(vehicle.project.items.values_list("key", "pk"))
    return vehicle.facts(
        {
            pk: (report["number"], items[report["item"]])
            for pk, report in reports.items()
            if report["number"] in waived or next(findings_of_report(report), None)
        }
    )


def stamp(time: datetime.datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M %Z}"


def _possible_blocker_ids(project: Project) -> Any:
    """The ids of all reports that might block."""
    reports = project.problems.order_by()
    doubtful = reports.filter(_FAULT, ~counted_in(in_use(project)) | Q(closed_elsewhere=True))
    dissented = Dissent.objects.filter(answer="").order_by().values("problem")
    still_open = reports.filter(state__in=OPEN_STATES)
    return still_open.values("pk").union(doubtful.values("pk"), dissented)


def report_facts(scope: Scope, reports: QuerySet[Problem]) -> dict[int, ReportFacts]:
    """By id, in the order of their numbers."""
    ids = reports.order_by().values("pk")
    counted = sighted_in(in_use(scope.project))
    own: Any = scope.vehicle.places if scope.vehicle else None
    if scope.top and own is None:
        own = set(ids.filter(scope.own_reports).values_list("pk", flat=True))
    codes: dict[int, CodeFacts] = {
        pk: {"code": code, "name": name, "category": category}
        for pk, code, name, category in DefectCode.objects.filter(
            Q(project=None) | Q(project=scope.project)
        ).values_list("pk", "code", "name", "category")
    }
    parts = DefectivePart.objects.filter(problem__in=ids, removed=False)
    parts_of = _grouped(parts.values_list("problem", "supplier", "lot"))
    dissents = _grouped(Dissent.objects.filter(problem__in=ids, answer="").values_list("problem"))
    verified, found = _verified(ids), dict[int, ReportFacts]()
    kinds = {"is_failure": _FAILURE, "is_fault": _FAULT}
    for row in reports.order_by("sequence").values(*_COLUMNS, **kinds).iterator():
        pk, serial, closed = row["pk"], row["unit__serial"], row["state"] == ReportState.CLOSED
        listed = parts_of.get(pk, ())
        lots = (row["unit__lot"], row["lot_affected"], *(part[1] for part in listed))
        # The few words that repeat are interned, since a project may have 100,000 reports.
        found[pk] = {
            "number": row["number"],
            "title": row["title"],
            "state": sys.intern(row["state"]),
            "red_flag": row["red_flag"],
            "relevant": row["relevant"],
            "own": own is None or pk in own,
            "item": sys.intern(row["item__key"]),
            "item_name": sys.intern(row["item__name"]),
            "unit": serial and f"{row['unit__item__key']}/{serial}",
            "failure": bool(row["is_failure"]),
            "fault": bool(row["is_fault"]),
            "counted": pk in counted,
            "disposition": sys.intern(row["disposition"]),
            "found": _day(row["date_identified"]),
            # With no date of its own, one closed elsewhere must still not count as open.
            "closed": _day_if_any(row["closed_on"] or (closed and row["date_identified"])),
            "closed_elsewhere": closed and row["closed_elsewhere"],
            "code": codes.get(row["final_code"] or row["initial_code"]),
            "cause": sys.intern(row["root_cause_category"]),
            "test_type": row["test_type"],
            "suppliers": [supplier for supplier, _ in listed if supplier],
            "lots": [lot for lot in lots if lot],
            "recurrence_of": row["recurrence_of__number"],
            "occurrence_of": row["occurrence_of__number"],
            "unanswered_dissents": len(dissents.get(pk, ())),
            "verified": verified.get(pk),
            "edition": row["content_version"],
        }
    for pk, categories in root_cause_categories(ids).items():
        found[pk]["root_causes"] = categories
    return found


def _verified(ids: Any) -> dict[int, VerificationFacts]:
    standing = Verification.objects.filter(problem__in=ids, withdrawn=False).order_by()
    columns = ("problem", "date", "effectiveness", "problem__no_action_reason")
    found, alike = {}, dict[tuple[datetime.date, bool], VerificationFacts]()
    for pk, date, fixes, no_action in standing.values_list(*columns).iterator():
        fix = not no_action and (fixes is None or fixes.high > 0)
        found[pk] = alike.setdefault((date, fix), {"date": _day(date), "fix": fix})
    return found


def _grouped(rows: Iterable[tuple[Any, ...]]) -> dict[int, list[Any]]:
    groups = defaultdict(list)
    for owner, *values in rows:
        groups[owner].append(values)
    return groups


@lru_cache(maxsize=8192)
def _day(date: datetime.date) -> str:
    return date.isoformat()


def _day_if_any(date: datetime.date | None) -> str | None:
    return _day(date) if date else None


def _add_stays(
    project: Project, reports: dict[int, ReportFacts], only: QuerySet[Problem] | None
) -> None:
    """Each state that a report entered, with the day: only the journal has them."""
    label = Problem._meta.label_lower
    moves = Entry.objects.filter(chain=project.pk, row_type=label, after_json__contains='"state":')
    if only is not None:
        moves = moves.filter(row_id__in=only.order_by().values("pk"))
    zone = timezone.get_current_timezone()
    for report in reports.values():
        report["stays"] = []
    rows = moves.order_by("sequence").values_list("row_id", "at", "after_json")
    for pk, at, after in rows.iterator():
        if pk in reports and (state := json.loads(after).get("state")):
            reports[pk]["stays"].append([sys.intern(state), _day(at.astimezone(zone).date())])


def _waivers(scope: Scope) -> list[WaiverFacts]:
    waivers = scope.project.waivers.exclude(state=Waiver.State.WITHDRAWN)
    # A sister's blemish is out of a unit's scope, but its waiver may cover the whole lot.
    reports = scope.reports if scope.vehicle else Scope(scope.project, scope.top).reports
    in_scope = set(waivers.filter(problem__in=reports).values_list("pk", flat=True))
    found: list[WaiverFacts] = []
    for waiver in with_related(waivers, "problem", "covered__unit__item"):
        units, ours = waiver.units, waiver.pk in in_scope
        held = [
            str(unit) for unit in units if scope.contents and unit.pk in scope.contents.unit_ids
        ]
        if scope.vehicle:
            ours = bool(held) or _may_cover_part_of(scope.vehicle, waiver, ours)
        elif scope.unit:
            sisters = [unit for unit in units if unit.item_id == scope.unit.item_id]
            only_theirs = units and sisters == units and not waiver.other_articles
            ours = scope.unit in units or (ours and not only_theirs)
        if ours or (scope.item and any(unit.item_id in scope.items for unit in units)):
            found.append(
                {
                    "number": waiver.number,
                    "problem": waiver.problem.number,
                    "title": waiver.problem.title,
                    "state": waiver.state,
                    "requirement": waiver.requirement,
                    "expires_on": _day_if_any(waiver.expires_on),
                    "units": [str(unit) for unit in units],
                    "other_articles": waiver.other_articles,
                }
            )
            if held:
                found[-1]["units_held"] = held
    return found


def _may_cover_part_of(vehicle: Vehicle, waiver: Waiver, report_in_scope: bool) -> bool:
    """For one that lists no unit in it. Other articles are free text, and so may be its own."""
    if any(unit.item_id in vehicle.unknown_items for unit in waiver.units):
        return True
    unlisted = bool(waiver.other_articles) or not waiver.units
    return unlisted and (report_in_scope or waiver.problem.item_id in vehicle.items)


def _milestones(scope: Scope) -> list[MilestoneFacts]:
    standing = Constraint.objects.filter(
        lifted=False, problem__in=scope.reports.filter(state__in=OPEN_STATES)
    )
    held_by = _grouped(standing.values_list("milestone", "problem__number"))
    planned = scope.project.milestones.filter(state=MilestoneState.PLANNED)
    if scope.unit:
        planned = planned.filter(Q(unit=None) | Q(unit=scope.unit))
    return [
        {
            "id": each.pk,
            "name": each.name,
            "kind": each.kind,
            "date": each.date.isoformat(),
            "goals": each.goals,
            "constraints": [number for (number,) in held_by[each.pk]],
            "unit": str(each.unit) if each.unit else None,
        }
        for each in planned.select_related("unit__item")
    ]


def _discrepancies(scope: Scope) -> QuerySet[Discrepancy]:
    entries = Discrepancy.objects.filter(project=scope.project, state="open")
    if scope.contents is not None:
        return entries.filter(among_ids("unit", scope.contents.unit_ids))
    return entries.filter(item__in=scope.items) if scope.item else entries


def _retired(scope: Scope) -> list[Json]:
    retired: Any = scope.project.campaigns.filter(retired=True)
    return list(
        (retired.filter(among_ids("item", scope.items)) if scope.top else retired).values(
            "key", "name"
        )
    )


def _uncovered(scope: Scope) -> list[str]:
    """The largest items that no campaign follows, in whole or in part."""
    rows = scope.project.items.values_list("pk", "parent_id", "name", named=True)
    items = {item.pk: item for item in rows}
    followed = set(in_use(scope.project).values_list("item", flat=True))

    def upwards(pk: int | None) -> Iterator[int]:
        while pk:
            yield pk
            pk = items[pk].parent_id

    in_part = {above for pk in followed for above in upwards(pk)}
    return [
        items[pk].name
        for pk in scope.items
        if pk not in in_part and items[pk].parent_id in in_part and followed.isdisjoint(upwards(pk))
    ]
