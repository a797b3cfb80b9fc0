"""The PDF that a guest gets."""

from collections.abc import Iterator

from django.http import HttpResponse

from praca.common.database import consistent_reads
from praca.guests.models import Share
from praca.guests.shown import Section, sections_of
from praca.printing import pdf
from praca.printing.blocks import Block, fields, heading, moment, note, pairs, table
from praca.printing.markdown import formatted
from praca.printing.report import file_table
from praca.problems.choices import ReportState


def printed_share(share: Share) -> HttpResponse:
    with consistent_reads():
        share = Share.objects.select_related("problem__project", "user").get(pk=share.pk)
        problem = share.problem
        sections = {
            f"{each.letter}  {each.title}": list(_blocks(share, each)) or [note("Nothing yet.")]
            for each in sections_of(share)
        }
        sections["Shared files"] = list(file_table(share.files))
    state = problem.get_state_display()
    data = {
        "number": problem.number,
        "title": problem.title,
        # No version: it would count the changes that they do not see.
        "edition": f"Extract · {state}",
        "marking": problem.project.marking,
        "marks": ["VOID"] if problem.state == ReportState.VOID else [],
        "project": f"Project: {problem.project.name}",
        "summary": [
            ("State", state),
            ("Extract for", str(share.user)),
            ("Sections shared", ", ".join(share.sections)),
        ],
        "sections": pdf.sections(sections),
    }
    return pdf.response(pdf.render(pdf.TEMPLATES / "report.typ", data), f"{problem.number}.pdf")


def _blocks(share: Share, section: Section) -> Iterator[Block]:
    for part in section.parts:
        if part.heading:
            yield heading(part.heading)
        shown = pairs(part.row, part.names)
        if hasattr(part.row, "markdown"):
            shown = formatted(share.problem, part.row, shown, images=())
        yield fields(*shown, *((label, str(value)) for label, value in part.extra))
    if section.signatures:
        rows = [
            (each.purpose, each.role_name, each.signer_name, moment(each.signed_at))
            for each in section.signatures
        ]
        yield table({"For": 1, "Role": 1, "Signed by": 1, "When": 1}, rows)
