"""What the live pages draw of a status, whether a request or a job has computed it."""

from collections.abc import Callable
from dataclasses import replace

from django.http import QueryDict
from django.template.loader import render_to_string
from django.urls import reverse

from growth.status.layout import ADVICE, document_of, reasons, trends, verdict_in_words
from growth.status.layout.blocks import Document, Section, TableBlock
from growth.status.scope import Scope
from praca.common.types import Json

_TABS = ("status", "trends")
_IN_BRIEF = ("project", "time", "ready", "open_reports")
_LONG = (
    "faults",
    "accepted_risks",
    "assumptions",
    "outlook",
    "with_dropped_failures",
    "blockers",
    "surprising_failures",
)


def sections_of(
    document: Document, wanted: Callable[[str], bool], whole: str | None
) -> list[Section]:
    """`whole` names the table to show with all its rows."""
    return [
        replace(
            section,
            blocks=[
                block.whole if isinstance(block, TableBlock) and block.name == whole else block
                for block in section.blocks
            ],
        )
        for section in document.sections
        if wanted(section.name)
    ]


def page_of(scope: Scope, document: Document, tab: str, mark: str, whole: str | None) -> Json:
    """The context of `status/sections.html`."""
    on_trends = tab == "trends"
    return {
        "document": document,
        "sections": sections_of(document, lambda name: (name in trends.NAMES) == on_trends, whole),
        "query": QueryDict(scope.query.removeprefix("?")),
        "chart_query": f"{scope.query}{'&' if scope.query else '?'}v={mark}",
        "charts_at": reverse("status", args=[scope.project.key]),
    }


def drawn_pages(scope: Scope, status: Json, mark: str) -> dict[str, str]:
    """The HTML of each tab, which is the same for every reader."""
    document, project = document_of(status, live=True), {"project": scope.project}
    contexts = {tab: page_of(scope, document, tab, mark, None) | project for tab in _TABS}
    return {tab: render_to_string("status/sections.html", contexts[tab]) for tab in _TABS}


def brief_of(status: Json) -> Json:
    """The part of a status that the verdict's box and the overview show."""

    def short(rows: list[Json]) -> list[Json]:
        return [{name: row[name] for name in row if name not in _LONG} for row in rows]

    return {
        **{name: status[name] for name in _IN_BRIEF},
        "verdict": verdict_in_words(status),
        "reasons": reasons(status),
        "advice": ADVICE,
        "campaigns": short(status["campaigns"]),
        "milestones": short(status["milestones"][:1]),
    }
