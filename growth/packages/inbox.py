from collections.abc import Iterator

from django.db.models import Exists, OuterRef
from django.urls import reverse

from growth.packages.models import Package
from praca.accounts.models import User
from praca.common.concealing import shown
from praca.inbox.rows import Details, Row
from praca.projects.roles import ASSURANCE
from praca.projects.selectors import roles_by_project


def rows(user: User) -> Iterator[Row]:
    """Each unit's latest package, if it waits for S&MA."""
    projects = [pk for pk, roles in roles_by_project(user).items() if roles & ASSURANCE]
    later = Package.objects.filter(unit=OuterRef("unit"), sequence__gt=OuterRef("sequence"))
    waiting = Package.objects.filter(~Exists(later), project__in=projects, signed=False)
    for package in shown(waiting).exclude(unsigned_sha256="").select_related("project"):
        address = reverse("sign_package", args=[package.project.key, package.pk])
        wanted, url = "Read and sign its data package", package.get_absolute_url()
        details = Details(package.number, package.about, url, wanted, "Sign", address)
        yield Row(package.pk, ["packages"], details)
