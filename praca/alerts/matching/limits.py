"""Whether hardware with a listed part number is also of the listed maker, lots or date codes."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from django.utils import timezone

from praca.alerts.matching import date_codes
from praca.alerts.matching.names import NameIndex
from praca.alerts.part_list import ListedPart
from praca.common.part_numbers import says_nothing, spelling

_RANGE = re.compile(r"(.*?)([0-9]{1,18})(?:-|to|through|thru|\.\.)\1([0-9]{1,18})")
_IN_WORDS = re.compile(
    r"\b(to|through|thru|and|or|before|after|from|since|prior|except|all|see|onwards?)\b", re.I
)
_COMPANY = re.compile(
    r"\b(inc|incorporated|corp|corporation|co|ltd|limited|llc|gmbh|ag)\b\.?", re.I
)


class Marks(NamedTuple):
    """What is recorded of where some hardware came from."""

    lot: str = ""
    supplier: str = ""
    date_code: str = ""


class Verdict(NamedTuple):
    definite: bool
    why: str


class ListedLots:
    def __init__(self, text: str, recorded: NameIndex) -> None:
        self.found: dict[str, bool] = {}
        self.ranges: list[tuple[str, int, int]] = []
        self.in_words = False
        for listed in filter(None, map(str.strip, re.split("[,;\n]", text))):
            for name, certain in recorded.find(listed).items():
                self.found[name] = certain or self.found.get(name, False)
            if ends := _RANGE.fullmatch(spelling(listed).exact):
                self.ranges.append((spelling(ends[1]).bare, int(ends[2]), int(ends[3])))
            elif says_nothing(listed) or _IN_WORDS.search(listed):
                self.in_words = True

    def judge(self, marks: Marks) -> Verdict | None:
        if says_nothing(marks.lot):
            return Verdict(False, "Its lot is not recorded.")
        if self.found.get(marks.lot):
            return Verdict(True, f"Lot {marks.lot} is listed.")
        if marks.lot in self.found or self._in_a_range(spelling(marks.lot).bare):
            return Verdict(False, f"Lot {marks.lot} may be one of those listed.")
        if marks.date_code in self.found:
            return Verdict(False, f"Its date code, {marks.date_code}, is listed as a lot.")
        if self.in_words:
            return Verdict(False, f"The lots are given in words, and may include {marks.lot}.")
        return None

    def _in_a_range(self, lot: str) -> bool:
        return any(
            (number := re.match("[0-9]+", lot[len(start) :])) and first <= int(number[0]) <= last
            for start, first, last in self.ranges
            if lot.startswith(start)
        )


class Limits:
    def __init__(self, marks: Iterable[Marks]) -> None:
        """`marks` are all that it will be asked about."""
        self._recorded = NameIndex(name for each in marks for name in (each.lot, each.date_code))
        self._lots: dict[str, ListedLots] = {}
        self._year = timezone.localdate().year

    def judge(self, listed: ListedPart, marks: Marks) -> Verdict | None:
        """None only if the records rule it out. Of lots and date codes, either is enough."""
        batch = []
        if not says_nothing(listed.lots):
            if listed.lots not in self._lots:
                self._lots[listed.lots] = ListedLots(listed.lots, self._recorded)
            batch.append(self._lots[listed.lots].judge(marks))
        if spans := date_codes.spans_of(listed.date_codes):
            batch.append(self._dated(marks.date_code, spans))
        found = [each for each in batch if each]
        if batch and not found:
            return None
        found = [each for each in found if each.definite] or found
        if not says_nothing(listed.maker):
            found.append(_made_by(listed.maker, marks.supplier))
        return Verdict(all(each.definite for each in found), " ".join(each.why for each in found))

    def _dated(self, code: str, spans: tuple[date_codes.Span, ...]) -> Verdict | None:
        if says_nothing(code):
            return Verdict(False, "Its date code is not recorded.")
        inside = date_codes.within(code, spans, self._year)
        if inside is None:
            return Verdict(False, f"Its date code, {code}, is not clearly a year and week.")
        return Verdict(True, f"Date code {code} is listed.") if inside else None


def _made_by(maker: str, supplier: str) -> Verdict:
    """Another name rules nothing out: it may be a distributor's, or the maker's former one."""
    if says_nothing(supplier):
        return Verdict(False, "Its maker is not recorded.")
    if spelling(_COMPANY.sub("", maker)).bare == spelling(_COMPANY.sub("", supplier)).bare:
        return Verdict(True, f"It came from {supplier}.")
    return Verdict(False, f"It came from {supplier}, which may not be its maker.")
