"""A project's lists. Each starts from the rows of its page, and takes the same filters."""

from collections.abc import Iterator, Sequence

from praca.articles.filters import ArticleFilter
from praca.articles.models import ArticleLine
from praca.codes.filters import CodeFilter
from praca.codes.models import DefectCode
from praca.discrepancies.filters import DiscrepancyFilter
from praca.discrepancies.models import Discrepancy
from praca.discrepancies.selectors import log_of
from praca.exports.columns import ExportColumn, fields, joined, stored
from praca.exports.hardware import place_columns
from praca.exports.history import CHANGES, HISTORY
from praca.exports.listing import Listing
from praca.exports.reports import REPORTS
from praca.hardware.filters import LotFilter
from praca.hardware.models import Lot
from praca.problems.models import CoveredUnit, Waiver
from praca.problems.waiver_filter import WaiverFilter
from praca.projects.models import Item, Project, Unit
from praca.projects.selectors import walk_tree


def _waiver_columns(projects: Sequence[Project]) -> list[ExportColumn]:
    inputs = ("state", "expires_on")
    return [
        *fields(Waiver, "number", "problem"),
        ExportColumn(
            "status", inputs, lambda row: Waiver(**{name: row[name] for name in inputs}).status
        ),
        *fields(Waiver, *Waiver.FIELDS),
        joined("units", _covered_units),
        *fields(Waiver, "requested_by"),
    ]


def _covered_units(ids: list[int]) -> Iterator[tuple[int, str]]:
    covered = CoveredUnit.objects.filter(waiver__in=ids, removed=False)
    return ((row.waiver_id, str(row)) for row in covered.select_related("unit__item"))


DISCREPANCIES = Listing(
    "discrepancies",
    "Minor discrepancies",
    Discrepancy,
    rows=lambda request: log_of(request.user, request.project),
    columns=lambda _: fields(
        Discrepancy, "number", "state", "closed_on", *Discrepancy.FIELDS, "logged_by", "problem"
    ),
    filterset=DiscrepancyFilter,
)
WAIVERS = Listing(
    "waivers",
    "Waivers",
    Waiver,
    rows=lambda request: request.project.waivers.order_by("-sequence"),
    columns=_waiver_columns,
    filterset=WaiverFilter,
)
ITEMS = Listing(
    "items",
    "Product tree",
    Item,
    rows=lambda request: request.project.items.all(),
    columns=lambda _: fields(
        Item, "key", "name", "parent", "part_number", "revision", "ground_equipment"
    ),
    order=lambda project: [item.pk for _, item in walk_tree(project)],
    imported_in="imported_columns",
)
UNITS = Listing(
    "units",
    "Units",
    Unit,
    rows=lambda request: request.project.units.all(),
    columns=lambda _: [
        *fields(Unit, "serial", "item", "lot", "notes", "revision"),
        *place_columns(),
    ],
    imported_in="imported_columns",
)
LOTS = Listing(
    "lots",
    "Lots",
    Lot,
    rows=lambda request: request.project.lots.all(),
    columns=lambda _: fields(Lot, *Lot.FIELDS),
    filterset=LotFilter,
)
CODES = Listing(
    "codes",
    "Defect codes",
    DefectCode,
    rows=lambda request: DefectCode.objects.of(request.project),
    columns=lambda _: [*fields(DefectCode, "code", "name", "category", "stage"), stored("retired")],
    filterset=CodeFilter,
    imported_in="imported_columns",
)
ARTICLES = Listing(
    "articles",
    "Articles",
    ArticleLine,
    rows=lambda request: request.project.article_lines.all(),
    columns=lambda _: [
        *fields(ArticleLine, "problem", "unit"),
        stored("lot_item", "lot__item__key"),
        stored("lot", "lot__code"),
        *fields(ArticleLine, "quantity", "state", "disposition", "hold", "struck_out"),
        *fields(ArticleLine, "added_on", "dispositioned_on", "finished_on"),
        *fields(ArticleLine, "work", "worked_by", *ArticleLine.COSTS),
    ],
    filterset=ArticleFilter,
)

IN_A_PROJECT = (
    REPORTS,
    DISCREPANCIES,
    WAIVERS,
    ARTICLES,
    ITEMS,
    UNITS,
    LOTS,
    CODES,
    HISTORY,
    CHANGES,
)
