"""The addresses that stay open to someone from whom a report is hidden.

List one only if it shows nothing of such a report, its filters match nothing in one, and its
refusals quote none. `tests/praca/restrictions/test_walk.py` tries each.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

from django.urls import ResolverMatch

from praca.common.features import declared, declared_by_key

# By the word before it in an address: the record's model, and the field that the address gives.
_RECORDS = {
    "actions": ("problems.correctiveaction", "pk"),
    "article-decisions": ("articles.articledecision", "pk"),
    "articles": ("articles.articleline", "pk"),
    "board": ("problems.meeting", "number"),
    "decisions": ("articles.articledecision", "pk"),
    "discrepancies": ("discrepancies.discrepancy", "number__iexact"),
    "drafts": ("problems.problem", "pk"),
    "effectiveness-checks": ("effectiveness.effectivenesscheck", "pk"),
    "lessons": ("lessons.lesson", "pk"),
    "meetings": ("problems.meeting", "number"),
    "published-lessons": ("lessons.lesson", "pk"),
    "waivers": ("problems.waiver", "number__iexact"),
}

# Each is the name of an address, or a module or package whose views are all open.
OPEN = (
    "allauth",
    "praca.accounts",
    "praca.actions",
    "praca.articles",
    "praca.codes",
    "praca.discrepancies",
    "praca.effectiveness",
    "praca.filing",
    "praca.hardware",
    "praca.inbox",
    "praca.lessons",
    "praca.lists",
    "praca.meetings",
    "praca.notices",
    "praca.operations",
    "praca.problems",
    "praca.procedure",
    "praca.projects",
    "praca.restrictions",
    "praca.search",
    "praca.web",
    "praca.webhooks",
    "about_export",
    "unit",
    "lot",
    *(
        f"{prefix}{name}"
        for prefix in ("export_", "api-export-")
        for name in ("actions", "codes", "history", "items", "lots", "problems", "units")
    ),
    "api-export-all_actions",
    "api-export-all_problems",
)


def is_open(match: ResolverMatch) -> bool:
    """So is all that lies under the address of a report that the person may read."""
    if re.search(r"problems/(<slug:number>|\(\?P<problem>)", match.route):
        return True
    module = getattr(match.func, "cls", match.func).__module__
    return any(
        each == match.url_name or f"{module}.".startswith(f"{each}.")
        for each in (*OPEN, *declared("open_beside_restricted"))
    )


def reports_named(path: str) -> list[str]:
    """Any part may be a report's number."""
    return re.findall(r"(?<=/)[\w-]+-[0-9]+(?=[/.]|$)", path)


def records_named(path: str) -> Iterator[tuple[str, str, str]]:
    known, parts = _RECORDS | declared_by_key("records_in_addresses"), path.split("/")
    for word, value in pairwise(parts):
        if word in known and value:
            label, lookup = known[word]
            yield label, lookup, value.partition(".")[0]
