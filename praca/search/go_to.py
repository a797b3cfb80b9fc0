"""Where a few typed letters may lead: a page, a project or a record.

An app lists its own finders in `go_to_finders`. Each takes the ids of the projects to look in, and
the text, and gives at most `MOST_OF_A_KIND` destinations.
"""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Case, Q, When
from django.urls import reverse

from praca.accounts.models import User
from praca.common.concealing import shown
from praca.common.features import declared, declared_code
from praca.hardware.models import Lot
from praca.problems.models import Problem
from praca.problems.models.problem import full_number, has_number
from praca.projects.models import Project, Unit
from praca.projects.selectors import visible_ids, visible_names
from praca.search.query import first_matches
from praca.web.sidebar import groups_for

LONGEST_TYPED = 100
MOST_OF_A_KIND = 5


class Destination(NamedTuple):
    kind: str
    name: str
    url: str
    about: str = ""


def destinations(user: User, project: Project | None, typed: str) -> list[Destination]:
    """In all the user's projects. Exact names come first, then those that begin so."""
    words = typed.casefold().split()
    found = [
        page
        for page in _pages(user, project)
        if all(word in f"{page.name} {page.about}".casefold() for word in words)
    ]
    if not typed:
        return found
    projects = visible_ids(user)
    for find in declared_code("go_to_finders"):
        found += find(projects, typed)
    exact = {typed.casefold(), full_number(typed).casefold()}

    def rank(each: Destination) -> tuple[bool, bool]:
        name = each.name.casefold()
        return name not in exact, not name.startswith(typed.casefold())

    return sorted(found, key=rank)


def _pages(user: User, project: Project | None) -> Iterator[Destination]:
    for group in groups_for(project.key if project else "", user.is_admin):
        for link in group.links:
            yield Destination("Page", link.label, link.url, group.label)
    for page in declared("unlisted_pages") if project else ():
        address = reverse(page.url_name, args=[project and project.key])
        yield Destination("Page", page.label, address, page.menu.capitalize())
    yield Destination("Page", "Home", reverse("home"), "Your inbox")
    for key, name in visible_names(user):
        yield Destination("Project", key, reverse("project", args=[key]), name)


def find_reports(projects: list[int], typed: str) -> Iterator[Destination]:
    """By number, with or without its project's key; otherwise by their words."""
    reports = shown(Problem.objects.submitted().filter(project__in=projects))
    is_digits = typed.isascii() and typed.isdigit() and len(typed) < 10
    numbered = reports.filter(Q(sequence=typed) if is_digits else has_number(full_number(typed)))
    ids = list(numbered.values_list("pk", flat=True)[:MOST_OF_A_KIND])
    ids = ids or first_matches(reports, typed, MOST_OF_A_KIND)[0][:MOST_OF_A_KIND]
    found = reports.select_related("project").in_bulk(ids)
    for report in map(found.__getitem__, ids):
        yield Destination("Problem report", report.number, report.get_absolute_url(), report.title)


def find_units(projects: list[int], typed: str) -> Iterator[Destination]:
    units = Unit.objects.filter(project__in=projects, serial__icontains=typed)
    exact_first = Case(When(serial__iexact=typed, then=0), default=1)
    units = units.select_related("project", "item").order_by(exact_first, "serial", "pk")
    for unit in units[:MOST_OF_A_KIND]:
        about = f"{unit.item.name}, in {unit.project.key}"
        yield Destination("Unit", unit.serial, unit.get_absolute_url(), about)


def find_lots(projects: list[int], typed: str) -> Iterator[Destination]:
    lots = Lot.objects.filter(project__in=projects, code__icontains=typed)
    exact_first = Case(When(code__iexact=typed, then=0), default=1)
    lots = lots.select_related("project", "item").order_by(exact_first, "code", "pk")
    for lot in lots[:MOST_OF_A_KIND]:
        about = f"{lot.item.name}, in {lot.project.key}"
        yield Destination("Lot", lot.code, lot.get_absolute_url(), about)
