"""The ways in which trends sort reports. A bar and the list behind it both come from here."""

import calendar
import datetime
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

from django.db.models import Q

from growth.status.fact_types import Facts, ReportFacts
from praca.problems.choices import OPEN_STATES, Cause, CauseState, ReportState
from praca.problems.models import CauseNode

Group = tuple[str, str]  # Its key and its label.
NOT_GIVEN = "", "Not given"
AGES = {"0-30": 30, "31-90": 90, "91-180": 180, "181-365": 365, "over-365": 10**6}

_FIRST_DAY, _LAST_DAY = datetime.date.min.isoformat(), datetime.date.max.isoformat()
_CAUSES = {value: str(label) for value, label in Cause.choices}
_STATES = {value: str(label) for value, label in ReportState.choices}


@lru_cache(maxsize=8192)
def day_number(date: str) -> int:
    return datetime.date.fromisoformat(date).toordinal()


def days_between(first: str, last: str) -> int:
    return day_number(last) - day_number(first)


@lru_cache(maxsize=8192)
def quarter_of(date: str) -> str:
    return f"{date[:4]}-Q{(int(date[5:7]) + 2) // 3}"


def counted(facts: Facts) -> list[ReportFacts]:
    return [each for each in facts["reports"] if each["own"] and each["state"] != ReportState.VOID]


@dataclass(frozen=True)
class Grouping:
    title: str
    groups: Callable[[ReportFacts, str], Iterable[Group]]  # Of a report, on a date.
    dated_by: Callable[[ReportFacts], str] = lambda report: report["found"]

    def of(self, report: ReportFacts, today: str) -> dict[str, str]:
        return dict(self.groups(report, today))


@lru_cache(maxsize=1024)
def _text_groups(*texts: str) -> list[Group]:
    """Groups for free text, ignoring letter case and extra spaces."""
    labels = filter(None, (" ".join(text.split()) for text in texts))
    return [(label.casefold(), label) for label in labels] or [NOT_GIVEN]


def _code(report: ReportFacts, _: str) -> list[Group]:
    code = report["code"]
    return [(code["code"], f"{code['code']} {code['name']}") if code else NOT_GIVEN]


def _category(report: ReportFacts, _: str) -> list[Group]:
    return _text_groups(report["code"]["category"] if report["code"] else "")


def _closed_on(report: ReportFacts) -> str:
    assert report["closed"], "Only a report that is in the group is dated"
    return report["closed"]


def _verified_on(report: ReportFacts) -> str:
    assert report["verified"], "Only a report that is in the group is dated"
    return report["verified"]["date"]


def _cause(report: ReportFacts, _: str) -> list[Group]:
    """A report counts once in its own category, and in that of each root cause in its tree."""
    named = filter(None, (report["cause"], *report.get("root_causes", ())))
    return [(each, _CAUSES[each]) for each in named] or [NOT_GIVEN]


def age_label(key: str) -> str:
    return f"{key.replace('over-', 'Over ').replace('-', ' to ')} days"


def _age(report: ReportFacts, today: str) -> list[Group]:
    if report["state"] not in OPEN_STATES:
        return []
    age = days_between(report["found"], today)
    key = next(key for key, oldest in AGES.items() if age <= oldest)
    return [(key, age_label(key))]


def _been_in(report: ReportFacts, _: str) -> list[Group]:
    states = {report["state"], *(state for state, _ in report["stays"])}
    return [(state, _STATES[state]) for state in states if state in OPEN_STATES]


def _single_group_if(condition: object) -> list[Group]:
    return [("", "")] if condition else []


def _fixed(report: ReportFacts, _: str) -> list[Group]:
    return _single_group_if(
        report["verified"] and report["verified"]["fix"] and not report["occurrence_of"]
    )


def _open_on(report: ReportFacts, day: str) -> list[Group]:
    return _single_group_if(not report["closed"] or report["closed"] > day)


PARETOS = {
    "code": Grouping("Defect code", _code),
    "category": Grouping("Defect category", _category),
    "cause": Grouping("Root cause", _cause),
    "item": Grouping("Item", lambda report, _: [(report["item"], report["item_name"])]),
    "supplier": Grouping("Supplier", lambda report, _: _text_groups(*report["suppliers"])),
    "test_type": Grouping("Test type", lambda report, _: _text_groups(report["test_type"])),
}
FLOWS = {
    "opened": Grouping("Opened", lambda report, _: _single_group_if(True)),
    "closed": Grouping("Closed", lambda report, _: _single_group_if(report["closed"]), _closed_on),
    "fixed": Grouping("Fixes verified", _fixed, _verified_on),
    "recurred": Grouping(
        "Recurrences", lambda report, _: _single_group_if(report["recurrence_of"])
    ),
}
GROUPINGS = {
    **PARETOS,
    **FLOWS,
    "lot": Grouping("Lot", lambda report, _: _text_groups(*report["lots"])),
    "age": Grouping("Open for", _age),
    "state": Grouping("Has been in", _been_in),
    "open": Grouping("Open", _open_on),
}


def candidates(by: str, group: str, quarter: str = "", date_from: str = "", date_to: str = "") -> Q:
    """Reports that may be behind one bar, so that `behind` need not be given them all."""
    roots = CauseNode.objects.filter(state=CauseState.ROOT, category=group)
    narrowed = {
        "code": Q(final_code__code=group) | Q(initial_code__code=group) if group else Q(),
        "cause": Q(root_cause_category=group) | Q(pk__in=roots.values("problem")),
        "item": Q(item__key=group),
        "age": Q(state__in=OPEN_STATES),
        "recurred": Q(recurrence_of__isnull=False),
    }.get(by, Q())
    spans = []
    if quarter and (year := int(quarter[:4])):
        month = 3 * int(quarter[-1])
        last = datetime.date(year, month, calendar.monthrange(year, month)[1])
        spans.append((datetime.date(year, month - 2, 1).isoformat(), last.isoformat()))
    if date_from or date_to:
        spans.append((date_from or _FIRST_DAY, date_to or _LAST_DAY))
    dated = {"closed": ("closed_on", "date_identified"), "fixed": ("verifications__date",)}
    for span in spans:
        within = Q()
        for name in dated.get(by, ("date_identified",)):
            within |= Q(**{f"{name}__range": span})
        narrowed &= within
    if by == "open" and date_to:
        narrowed &= Q(closed_on=None) | Q(closed_on__gt=date_to)
    return narrowed


def behind(
    facts: Facts, by: str, group: str, quarter: str = "", date_from: str = "", date_to: str = ""
) -> tuple[str, list[ReportFacts]]:
    """The label of one bar, and its reports."""
    grouping, label, found = GROUPINGS[by], group, list[ReportFacts]()
    on = date_to if by == "open" and date_to else facts["date"]
    for report in counted(facts):
        if group in (groups := grouping.of(report, on)):
            day = grouping.dated_by(report)
            if quarter in ("", quarter_of(day)) and date_from <= day <= (date_to or _LAST_DAY):
                label = label if found else groups[group]
                found.append(report)
    return label, found
