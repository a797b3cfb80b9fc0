"""The worksheets and the critical items list as files, which import again."""

from collections import Counter
from collections.abc import Sequence

import django_filters as filters
from django.db.models import QuerySet

from growth.design.fmea.models import FailureMode
from growth.design.fmea.observed import Observed
from growth.design.fmea.selectors import modes_for
from praca.exports.columns import ExportColumn, fields, stored
from praca.exports.listing import Listing
from praca.projects.models import Project

# What this project's records say of a mode. An import does not carry it to another.
DERIVED = ("observed", "not_foreseen", "last_observed", "accepted_on")
SINCE_ACCEPTANCE = "failures_since_acceptance"  # Derived too, but older exports lack it.


class ModeFilter(filters.FilterSet):
    item = filters.CharFilter("item__key", "iexact", help_text="By key, without its parts.")
    retired = filters.BooleanFilter("retired_on", "isnull", exclude=True)
    accepted = filters.BooleanFilter("accepted_on", "isnull", exclude=True)
    failed_since = filters.BooleanFilter(
        method="filter_failed_since", help_text="Accepted, with a failure unknown to the signer."
    )

    def filter_failed_since(
        self, modes: QuerySet[FailureMode], name: str, wanted: bool
    ) -> QuerySet[FailureMode]:
        projects = modes.order_by().values_list("project", flat=True).distinct()
        failed = [pk for project in projects for pk in Observed(project).failed_since()]
        return modes.filter(pk__in=failed) if wanted else modes.exclude(pk__in=failed)


def _columns(projects: Sequence[Project]) -> list[ExportColumn]:
    observed = Observed(projects[0].pk)
    surprises = Counter(each.mode for each in observed.unforeseen)
    return [
        *fields(FailureMode, "item"),
        stored("failure_mode", "name"),
        *fields(FailureMode, *(n for n in FailureMode.FIELDS if n not in ("item", "name"))),
        ExportColumn("observed", (), lambda row: observed.of(row["pk"]).count),
        ExportColumn("not_foreseen", (), lambda row: surprises[row["pk"]]),
        ExportColumn("last_observed", (), lambda row: observed.of(row["pk"]).last),
        *fields(FailureMode, "accepted_on", "retired_on"),
        ExportColumn(
            SINCE_ACCEPTANCE, (), lambda row: len(observed.of(row["pk"]).since_acceptance)
        ),
    ]


MODES = Listing(
    "fmea",
    "FMEA",
    FailureMode,
    rows=lambda request: modes_for(request.user, request.project).order_by("item__key", "id"),
    columns=_columns,
    filterset=ModeFilter,
    imported_in="imported_columns",
)
CRITICAL_ITEMS = Listing(
    "critical-items",
    "Critical items",
    FailureMode,
    rows=lambda request: modes_for(request.user, request.project).critical(),
    columns=_columns,
    filterset=ModeFilter,
    imported_in="imported_columns",
)
