"""The spellings of suppliers that records hold, and which supplier each may mean."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from django.db.models import Count

from praca.accounts.models import User
from praca.common.part_numbers import says_nothing
from praca.discrepancies.models import DiscrepancyState
from praca.problems.choices import ReportState
from praca.problems.models import DefectivePart, Problem
from praca.projects.models import Project
from praca.suppliers.models import Spelling, Supplier

_LEGAL_FORM = re.compile(
    "ab|ag|and|as|bv|co|company|corp|corporation|gmbh|inc|incorporated|kg|kk|limited|llc|llp|ltd"
    "|nv|oy|plc|pty|sa|sarl|sas|spa|srl"
)
_NEAR = 0.85


@dataclass
class InUse:
    text: str
    parts: int = 0
    lots: int = 0
    discrepancies: int = 0
    match: Spelling | None = None
    proposed: Supplier | None = None
    near: bool = False  # The proposal rests on a near spelling, and may well be another company.

    @property
    def total(self) -> int:
        return self.parts + self.lots + self.discrepancies


def bare_name(text: str) -> str:
    """Without case, accents, spacing, punctuation, or a legal form at its end."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    joined = "".join(each for each in letters if not unicodedata.combining(each) and each != ".")
    words = re.findall(r"[^\W_]+", joined.replace("&", " and "))
    while len(words) > 1 and _LEGAL_FORM.fullmatch(words[-1]):
        words.pop()
    return "".join(words)


def _counts(rows: Any) -> Counter[str]:
    named = rows.exclude(supplier="").order_by().values_list("supplier")
    return Counter(dict(named.annotate(count=Count("pk"))))


def spellings_in_use(user: User, project: Project) -> list[InUse]:
    """With those that are matched and no longer used. Those that look alike stand together."""
    reports = Problem.objects.visible_to(user).submitted().filter(project=project)
    standing = reports.exclude(state=ReportState.VOID)
    parts = _counts(DefectivePart.objects.filter(problem__in=standing, removed=False))
    lots = _counts(project.lots.all())
    minor = _counts(project.discrepancies.exclude(state=DiscrepancyState.VOID))
    matches = project.supplier_spellings.filter(removed=False).select_related("supplier__project")
    matched = {row.text: row for row in matches}
    return sorted(
        (
            InUse(text, parts[text], lots[text], minor[text], matched.get(text))
            for text in {*parts, *lots, *minor, *matched}
        ),
        key=lambda each: (bare_name(each.text), -each.total, each.text),
    )


def unmatched(spellings: list[InUse]) -> list[InUse]:
    """Without the likes of “n/a”, which name nobody."""
    return [each for each in spellings if not each.match and not says_nothing(each.text)]


def propose(project: Project, spellings: list[InUse]) -> list[InUse]:
    """Fills in `proposed`, but not where a spelling fits two suppliers equally."""
    known: dict[str, set[Supplier]] = {}
    for supplier in project.suppliers.prefetch_related("spellings"):
        for text in (supplier.name, supplier.code, *supplier.spelled):
            if name := bare_name(text):
                known.setdefault(name, set()).add(supplier)
    for each in spellings:
        if each.match:
            continue
        name = bare_name(each.text)
        alike = [name] if name in known else get_close_matches(name, known, 1, _NEAR)
        if alike and len(known[alike[0]]) == 1:
            (each.proposed,), each.near = known[alike[0]], alike != [name]
    return spellings
