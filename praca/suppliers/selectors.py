from typing import Any

from django.db.models import QuerySet

from praca.accounts.models import User
from praca.common.orm.related import children, with_related
from praca.guests.access import guests_of, shares_of
from praca.guests.models import Share
from praca.problems.choices import ReportState
from praca.problems.models import Problem
from praca.projects.models import Project
from praca.suppliers.models import Supplier, SupplierGuest, SupplierRequest
from praca.suppliers.reach import Reach, Sources


def in_full(requests: Any) -> Any:
    related = ("problem__project", "supplier__project", "answers__sent_by", "files__added_by")
    return with_related(requests, "project", "raised_by", *related)


def requests_in(user: User, project: Project) -> Any:
    return in_full(SupplierRequest.objects.visible_to(user).filter(project=project))


def requests_on(problem: Problem) -> list[SupplierRequest]:
    """One query where there is none."""
    if not children(problem, "supplier_requests"):
        return []
    return list(in_full(problem.supplier_requests.all()))


def requests_of_guest(user: User) -> Any:
    """It takes both: a share of the report, and a place among the supplier's guests."""
    theirs = SupplierGuest.objects.filter(guest=user, removed=False).values("supplier")
    shared = shares_of(user).values("problem")
    return in_full(SupplierRequest.objects.filter(supplier__in=theirs, problem__in=shared))


def present_guests(supplier: Supplier) -> QuerySet[User]:
    listed = supplier.guest_rows.filter(removed=False).values("guest")
    return guests_of(supplier.project).filter(pk__in=listed)


def shares_for(request: SupplierRequest) -> list[Share]:
    """Those of the guests who can read the request."""
    guests = present_guests(request.supplier)
    return [share for each in guests for share in shares_of(each).filter(problem=request.problem)]


def reports_of(user: User, supplier: Supplier) -> list[int]:
    """The ids of those that the user may see, newest first."""
    reports = Problem.objects.visible_to(user).submitted().filter(project=supplier.project)
    reach = Reach(Sources(supplier.project, supplier), reports.exclude(state=ReportState.VOID))
    return sorted(reach.reports[supplier.pk], reverse=True)
