"""Article lines that block a unit, or are a caution to a wider status."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from praca.articles.choices import UNFINISHED, LineState
from praca.articles.models import ArticleLine
from praca.articles.rejected_lots import still_installed
from praca.common.models import caseless
from praca.common.types import Json
from praca.common.wording import several
from praca.hardware.models import Installation
from praca.hardware.structure import Contents, Part, among
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.readiness import BlockerKind, ReadinessCheck, StatusScope, finding


def open_lines_on(contents: Contents) -> list[tuple[ArticleLine, Part | None]]:
    """The lines that keep it from use."""
    return _with_open_lines(contents, _rejected_lines_on(contents))


def _with_open_lines(
    contents: Contents, rejected: dict[ArticleLine, Part | None]
) -> list[tuple[ArticleLine, Part | None]]:
    lines = ArticleLine.objects.filter(project=contents.unit.project_id).open_or_held()
    found = dict(lines_on(contents, lines)) | rejected
    return sorted(found.items(), key=lambda each: each[0].pk)


def _rejected_lines_on(contents: Contents) -> dict[ArticleLine, Part | None]:
    """Scrapped or returned, yet in it without a release."""
    lines = ArticleLine.objects.filter(project=contents.unit.project_id).not_for_use()
    placed = [
        (line, part)
        for line, part in lines_on(contents, lines.select_related("release"))
        if not line.release or line.release.parent_id not in contents.unit_ids
    ]
    of_lots = still_installed([line for line, _ in placed if line.lot_id])
    return {line: part for line, part in placed if line.unit_id or line.pk in of_lots}


def lines_on(
    contents: Contents, lines: QuerySet[ArticleLine]
) -> list[tuple[ArticleLine, Part | None]]:
    """Those of the lines that are on something in it, each with that part. None is the unit itself.

    A line on a lot does not say which of its articles it means, so it counts for all of them.
    """
    unit, of_lot = contents.unit, dict[tuple[int, str], Part | None]()
    for part in reversed(contents.parts):
        of_lot[part.item_id, caseless(part.lot_code)] = part
    of_lot[unit.item_id, caseless(unit.lot)] = None
    lines = lines.filter(Q(among("unit", contents.unit_ids)) | Q(lot__isnull=False))
    found = []
    for line in lines.select_related("problem", "unit__item", "lot__item"):
        if line.unit_id:
            found.append((line, contents.units.get(line.unit_id)))
        elif line.lot and (key := (line.lot.item_id, caseless(line.lot.code))) in of_lot:
            found.append((line, of_lot[key]))
    return found


def _findings_of(line: ArticleLine, rejected: bool) -> Iterator[tuple[str, str]]:
    are = f"{line} {'is' if line.quantity == 1 else 'are'}"
    if line.hold:
        yield "article_held", f"{are} on hold."
    if rejected:
        doubt = " Too few of the lot are left to account for those installed." if line.lot else ""
        yield "article_scrapped", f"{are} not for use: {line.status.lower()}.{doubt}"
    elif (
        line.state in UNFINISHED and not line.struck_out and line.problem.state != ReportState.VOID
    ):
        words = "suspect" if line.state == LineState.SUSPECT else f"open: {line.status.lower()}"
        yield "article_open", f"{are} {words}."


class OpenArticles(ReadinessCheck):
    name, order = "articles", 5
    blockers = {
        "article_held": BlockerKind("article on hold", "articles on hold", "mtbf_missed"),
        "article_scrapped": BlockerKind(
            "scrapped or returned article", "scrapped or returned articles", "article_held"
        ),
        "article_open": BlockerKind(
            "unfinished article", "unfinished articles", "article_scrapped"
        ),
    }
    cautions = ("articles_left",)

    def read(self, scope: StatusScope) -> Json:
        return self.read_blocking(scope) | {"left": {} if scope.unit else _left_behind(scope)}

    def read_blocking(self, scope: StatusScope) -> Json:
        if (contents := scope.contents) is None:
            return {"blocking": []}
        rejected = _rejected_lines_on(contents)
        found = _with_open_lines(contents, rejected)
        placed = [(line, contents.path_to(part), "") for line, part in found]
        known = {line.pk for line, _, _ in placed}
        placed += [
            (line, str(contents.unit), f" No {line.article.item.name} is recorded in its place.")
            for line in _perhaps_in(scope)
            if line.pk not in known
        ]
        return {
            "blocking": [
                {
                    "kind": kind,
                    "text": text + doubt,
                    "problem": line.problem.number,
                    "title": line.problem.title,
                    "path": path,
                    "named": not doubt,
                }
                for line, path, doubt in placed
                for kind, text in _findings_of(line, line in rejected)
            ]
        }

    def find_blockers(self, found: Json, facts: Mapping[str, Any]) -> Iterator[Json]:
        return (finding(**each) for each in found["blocking"])

    def find_cautions(self, found: Json, facts: Mapping[str, Any]) -> Iterator[Json]:
        for number, (title, count) in found["left"].items():
            lines = several(count, "article line is", "article lines are")
            text = f"It has ended, but {lines} held or not finished. Each blocks its own unit."
            yield finding("articles_left", text, problem=number, title=title)


def _perhaps_in(scope: StatusScope) -> list[ArticleLine]:
    """Open or held lines of the items that its unit lacks, but for units installed elsewhere."""
    if not (items := scope.unknown_items):
        return []
    elsewhere = Installation.objects.standing().filter(unit=OuterRef("unit"), removed_on=None)
    lines = ArticleLine.objects.filter(project=scope.project).open_or_held()
    lines = lines.filter(~Exists(elsewhere)).select_related("problem", "unit__item", "lot__item")
    return [line for line in lines if line.article.item_id in items]


def _left_behind(scope: StatusScope) -> Json:
    """By the number of each report that has ended, its title and how many lines are still open."""
    lines = ArticleLine.objects.filter(project=scope.project).open_or_held()
    lines = lines.exclude(problem__state__in=OPEN_STATES)
    if scope.top:
        lines = lines.filter(Q(unit__item__in=scope.items) | Q(lot__item__in=scope.items))
    left: Json = {}
    for number, title in lines.values_list("problem__number", "problem__title"):
        left.setdefault(number, [title, 0])[1] += 1
    return left
