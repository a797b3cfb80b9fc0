"""The runs of a campaign, oldest first: the order in which an import takes them."""

from django.db.models import QuerySet

from growth.api.routes import RunFilter
from growth.models import Run
from growth.selectors import campaign_for
from praca.exports.columns import fields
from praca.exports.listing import Listing
from praca.projects.decorators import ProjectRequest

_COLUMNS = (
    "number",
    "campaign",
    "date",
    "outcome",
    "test_type",
    "unit",
    "hours",
    "cycles",
    "notes",
    "problem",
    "effectiveness",
    "coverage",
    "void",
)


def _runs(request: ProjectRequest, campaign: str) -> QuerySet[Run]:
    return campaign_for(request.user, request.project, campaign).runs.order_by("date", "entered")


RUNS = Listing(
    "runs",
    "Runs",
    Run,
    rows=_runs,
    columns=lambda _: fields(Run, *_COLUMNS),
    filterset=RunFilter,
    imported_in="extra",
)
