"""Which reports end a unit's life, and why each of the others does not."""

from dataclasses import dataclass
from functools import cached_property

from growth.design.fmea.models import wording_key
from growth.design.life.ages import Ageing, Sighting
from growth.design.life.logbooks import Logbook, Tree, read_logbooks, reports_of
from growth.design.life.modes import ReportModes
from praca.common.types import Json
from praca.problems.choices import LinkKind, ReportState
from praca.problems.failures import IS_FAULT
from praca.problems.models import Link, Problem
from praca.projects.models import Item


def mode_key(text: str) -> str:
    return wording_key(text)


class Fleet:
    """The records of an item's units."""

    def __init__(self, item: Item) -> None:
        self.item, self.tree = item, Tree(item.project)
        self.books = read_logbooks(self.tree, [item.pk])
        placed = {report.pk: report for book in self.books for report in book.reports}
        below = self.tree.below(item.pk)
        parts = item.project.units.filter(item__in=below).exclude(item=item)
        self.units_of_parts = set(parts.values_list("pk", flat=True))
        faults = reports_of(item.project).filter(item__in=below)
        faults = faults.filter(IS_FAULT)
        self.strays = [report for report in faults if report.pk not in placed]
        self.half_placed = {each.pk: each for book in self.books for each in book.seen_elsewhere}
        self.faults = [each for each in (*placed.values(), *self.strays) if each.is_fault]
        links = Link.objects.filter(
            problem__project=item.project, kind=LinkKind.DUPLICATE_OF, removed=False
        )
        self.duplicates = set(links.values_list("problem", "target"))

    @cached_property
    def report_modes(self) -> ReportModes:
        return ReportModes(self.item.project, self.faults, self.duplicates)

    @property
    def modes(self) -> list[str]:
        return self.report_modes.names


@dataclass
class Life:
    book: Logbook
    ageing: Ageing
    failure: Sighting | None

    @property
    def time(self) -> float | None:
        """What goes into the fit, if anything can."""
        return (self.failure.age if self.failure else self.ageing.age) or None


class Lives:
    """`missing` are failures that the fit lacks; `set_aside`, reports that it should lack."""

    def __init__(self, fleet: Fleet, clock: str, mode: str = "", part: Item | None = None) -> None:
        self.fleet, self.clock, self.mode, self.part = fleet, clock, mode_key(mode), part
        self.missing: list[Json] = []
        self.undecided: list[Json] = []
        self.set_aside: list[Json] = []
        self.lives = [self._life(book) for book in fleet.books]
        counted = [life.failure.report for life in self.lives if life.failure and life.time]
        for report in fleet.strays:
            if not self._counts(report, None):
                continue
            if original := self._original(report, counted):
                self._note(self.set_aside, report, None, f"A duplicate of {original}.")
            elif report.unit_id in fleet.units_of_parts:
                why = "It names a unit of one of the parts, which may have been on the bench."
                self._note(self.undecided, report, None, why)
            else:
                self._note(self.missing, report, None, "It names no unit of this item.")
        for report in fleet.half_placed.values():
            if self._objection(report) is None:
                self._note(self.missing, report, None, "It was also seen with no unit named.")

    def _life(self, book: Logbook) -> Life:
        ageing = Ageing(book, self.clock)
        first_seen = {each.report.pk: each for each in reversed(ageing.sightings)}
        seen = [each for each in ageing.sightings if first_seen[each.report.pk] is each]
        failures = [each for each in seen if self._counts(each.report, book)]
        aged = [each.report for each in failures if each.age]
        first = None
        for each in failures:
            # Anyone can make a link, so it never removes a failure that has an age.
            if not each.age and (original := self._original(each.report, aged)):
                self._note(self.set_aside, each.report, book, f"A duplicate of {original}.")
            elif first:
                why = f"After the unit’s first failure, {first.report}."
                self._note(self.set_aside, each.report, book, why)
            else:
                first = each
        if first and not first.age:
            why = (
                f"No {self.clock} are known for it. Give them on the report or its run."
                if first.age is None
                else "It failed at age zero, for which a Weibull has no place."
            )
            self._note(self.missing, first.report, book, why)
        return Life(book, ageing, first)

    def _original(self, report: Problem, among: list[Problem]) -> Problem | None:
        return next((each for each in among if (report.pk, each.pk) in self.fleet.duplicates), None)

    def _counts(self, report: Problem, book: Logbook | None) -> bool:
        if not report.is_fault and (report.kind or report.dropped):
            return False
        if objection := self._objection(report):
            self._note(objection[0], report, book, objection[1])
        return objection is None

    def _objection(self, report: Problem) -> tuple[list[Json], str] | None:
        """Why it does not count, and the list that says so."""
        tree, modes, rows = self.fleet.tree, self.fleet.report_modes, self.set_aside
        if not report.is_fault:
            rows, why = self.undecided, "Not yet classed as a failure or a nonconformance."
        elif report.state == ReportState.VOID:
            why = "Void."
        elif not report.relevant:
            why = "Ruled not relevant."
        elif not tree.in_line(report.item_id, self.fleet.item.pk):
            why = "About an item that is no part of this one."
        elif self.part and not tree.in_line(report.item_id, self.part.pk):
            why = "About another part."
        elif self.mode and modes.name_of(report) and not modes.may_be_in(report, self.mode):
            why = f"Another mode: {modes.name_of(report)}"
        elif self.part and not tree.within(report.item_id, self.part.pk):
            rows, why = self.undecided, "Not traced to a part as small as this."
        elif self.mode and not modes.is_in(report, self.mode):
            rows, why = self.undecided, self._mode_doubt(report)
        else:
            return None
        return rows, why

    def _mode_doubt(self, report: Problem) -> str:
        modes = self.fleet.report_modes.of(report)
        if not mode_key(report.failure_mode):
            return "It has no failure mode yet."
        if any(self.mode in mode.wordings for mode in modes):
            return "The FMEA has its words under several parts. Name the part as its item."
        return f"Linked to a report of this mode, but its own is: {report.failure_mode}"

    def _note(self, rows: list[Json], report: Problem, book: Logbook | None, why: str) -> None:
        unit = book.unit.serial if book else None
        rows.append({"problem": report.number, "title": report.title, "unit": unit, "why": why})
