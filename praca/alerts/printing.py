"""An alert, its matches and its response as a PDF."""

from collections.abc import Iterator

from django.http import HttpResponse
from django.utils.text import slugify

from praca.alerts.match_rows import MatchRow, described, in_order
from praca.alerts.models import MEANING, RESPONSE, Alert
from praca.alerts.standing import Standing, standing_of
from praca.common.database import consistent_reads
from praca.journal.models import Signature
from praca.printing import pdf
from praca.printing.blocks import Block, fields, note, pairs, signatures, table
from praca.projects.roles import Role

MOST_PRINTED = 2_000


def printed_alert(alert: Alert) -> HttpResponse:
    with consistent_reads():
        standing = standing_of(alert := Alert.objects.get(pk=alert.pk))
        listed = {"Part number": 2, "Maker": 2, "Lots": 2, "Date codes": 1.5}
        own_limits = [[*line.split("|"), "", "", ""][:4] for line in alert.parts.splitlines()]
        sections = {
            "The alert": [fields(*pairs(alert, ("text", *Alert.LIMITS)))],
            "Response": list(_response(standing)),
            "Matches today": list(_matches(standing)),
            "Parts listed": [
                table(listed, own_limits)
                if "|" in alert.parts
                else fields(("Part numbers", ", ".join(alert.parts.splitlines())))
            ],
        }
        data = {
            "noun": "Alert",
            "number": alert.number,
            "title": alert.title,
            "edition": f"{standing.status} · Version {alert.version}",
            "marking": alert.project.marking,
            "marks": [f"{standing.status}. {standing.why_reopened}"] if standing.waits else [],
            "project": f"Project: {alert.project.name}",
            "summary": pairs(alert, ("source", "edition")),
            "sections": pdf.sections(sections),
        }
    document = pdf.render(pdf.TEMPLATES / "report.typ", data)
    return pdf.response(document, f"alert-{slugify(alert.number) or alert.pk}.pdf")


def _response(standing: Standing) -> Iterator[Block]:
    if response := standing.answer.response:
        yield fields(*pairs(response, ("outcome", "problem", "rationale")))
    unsigned = [Role.SMA] if standing.waits else []
    yield from signatures(Signature.objects.on(standing.alert), [(RESPONSE, MEANING, unsigned)])


def _matches(standing: Standing) -> Iterator[Block]:
    found = in_order(standing)
    yield note(standing.summary)
    if found:
        widths = {"Hardware": 2, "Match": 1, "Why": 3.5, "Installed in": 2.5}
        yield table(widths, map(_row, described(found[:MOST_PRINTED])))
    if more := len(found[MOST_PRINTED:]):
        yield note(f"The alert’s page has {more:,} more.")


def _row(row: MatchRow) -> list[str]:
    match = ("Definite" if row.definite else "Possible") + (", new" if row.new else "")
    places = "\n".join(place.path for place in row.places) or row.no_place
    return [f"{row.noun} {row.name}", match, row.why, places]
