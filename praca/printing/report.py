"""A problem report as a printed form."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.http import HttpResponse
from django.utils.module_loading import import_string

from praca.accounts.models import User
from praca.attachments import photos, storage
from praca.common.database import consistent_reads
from praca.common.features import declared_by_key
from praca.journal.models import Signature
from praca.printing import pdf
from praca.printing.blocks import (
    Block,
    Pair,
    fields,
    heading,
    moment,
    note,
    pairs,
    signatures,
    table,
)
from praca.printing.markdown import formatted, image_name
from praca.problems import extra, waiver_permissions
from praca.problems.choices import ReportState, Signing
from praca.problems.links import ties_of
from praca.problems.models import (
    AgendaItem,
    AttachedFile,
    Attachment,
    DefectivePart,
    Problem,
    Ruling,
    Waiver,
)
from praca.problems.restricted import marking_of, titles_beside
from praca.problems.sections import FIELDS, TITLES
from praca.problems.selectors import problem_for, read_in_full
from praca.problems.workflow import MEANINGS, SIGNING_IN
from praca.projects.models import Project
from praca.projects.roles import Role
from praca.projects.slots import slots_of, unsigned_roles

_ALSO_PRINTED = (
    "occurrence_of__actions__owner",
    "project__extra_fields",
    "verifications__confirming_run__campaign",
    "waivers__requested_by",
)
_IF_SET = ("team", "first_owner", "first_due_date")  # Of an action.


def printed_report(user: User, project: Project, number: str) -> HttpResponse:
    problem = problem_for(user, project, number)
    return pdf.response(report_pdf(problem), f"{problem.number}.pdf")


def report_pdf(problem: Problem) -> bytes:
    images: dict[str, bytes] = {}
    with consistent_reads():
        problem = Problem.objects.select_related("project").get(pk=problem.pk)
        read_in_full(problem, *_ALSO_PRINTED)
        data = _form(problem, images)
    return pdf.render(pdf.TEMPLATES / "report.typ", data, images)


def _form(problem: Problem, images: dict[str, bytes]) -> dict[str, Any]:
    attachments = list(
        attachment_blocks(problem, images)
    )  # First, as the texts may show its photos.
    own = {name: formatted(problem, problem, _section(problem, name), images) for name in FIELDS}
    lettered = {
        "A": [fields(*own["A"])],
        "B": _description(problem, own["B"]),
        "C": _analysis(problem, own["C"]),
        "D": [fields(*own["D"]), *_board_and_waivers(problem)],
        "E": [fields(*own["E"]), *_actions(problem)],
        "F": verification_blocks(problem, images),
        "G": signature_blocks(problem),
    }
    declared = {
        title: list(import_string(path)(problem))
        for title, path in declared_by_key("pdf_sections").items()
    }
    sections = {
        **{
            f"{each}  {TITLES[each]}": [*lettered[each], *declared.pop(each, ())] for each in TITLES
        },
        **declared,
        "Dissent": list(dissent_blocks(problem)),
        "Links to other reports": list(_links(problem)),
        "Attachments": attachments,
    }
    return headings(problem) | {"sections": pdf.sections(sections)}


def headings(problem: Problem) -> dict[str, Any]:
    """All that report.typ needs but the sections."""
    state = "VOID" if problem.state == ReportState.VOID else problem.get_state_display()
    of_class = ["report_class"] if problem.report_class_id else []
    return {
        "number": problem.number,
        "title": problem.title,
        "edition": f"{state} · Version {problem.version}",
        "marking": marking_of(problem),
        "marks": list(_marks(problem)),
        "project": f"Project: {problem.project.name}",
        "summary": pairs(problem, ("state", *of_class, "closed_on", "assignee", "due_date")),
    }


def _marks(problem: Problem) -> Iterator[str]:
    if problem.undo:
        yield f"VOID, as {problem.undo.imported} was undone: {problem.undo.reason}"
    elif problem.closed_elsewhere:
        yield f"{problem.get_state_display()} elsewhere, and imported with no signature."
    elif problem.state == ReportState.VOID:
        yield "VOID. Section G gives the reason."
    if not problem.relevant:
        yield "Ruled not relevant to reliability. Section G gives the reason."
    if problem.red_flag:
        yield "Red flag. Section C gives the risk rating."
    if any(not dissent.answer for dissent in problem.dissents.all()):
        yield "A dissent is unanswered."
    if problem.recurrence_of:
        yield f"A recurrence of {problem.recurrence_of}."
    for recurrence in problem.recurrences.exclude(state=ReportState.VOID).order_by("sequence"):
        yield f"This fix did not hold: the fault was seen again in {recurrence}."


def _section(problem: Problem, letter: str) -> list[Pair]:
    own = [(field.label, str(value)) for field, value in extra.shown_in(problem, letter)]
    return pairs(problem, FIELDS[letter]) + own


def _description(problem: Problem, own: list[Pair]) -> Iterator[Block]:
    imported = [("Imported with", str(problem.imported))] if problem.imported else []
    filed = ("Submitted", moment(problem.submitted_at))
    yield fields(*own, *pairs(problem, ["initiator"]), *imported, filed)
    if problem.imported_columns:
        yield heading("Other imported columns")
        yield fields(*problem.imported_columns.items())


def _analysis(problem: Problem, own: list[Pair]) -> Iterator[Block]:
    held = [] if problem.counted_severity == problem.severity else ["counted_severity"]
    more = pairs(problem, [*held, "red_flag", "analyst", "analysed_on"])
    yield fields(*own, *more)
    if parts := [pairs(part, DefectivePart.FIELDS) for part in problem.rows("parts")]:
        yield heading("Defective parts")
        rows = [[value for _, value in part] for part in parts]
        yield table({label: 1 for label, _ in parts[0]}, rows)
    for number, line in enumerate(problem.rows("damage_effects"), 1):
        yield heading(f"Damage assessment worksheet, line {number}")
        yield fields(*pairs(line, line.FIELDS))


def _board_and_waivers(problem: Problem) -> Iterator[Block]:
    for item in problem.agenda_items.all():
        yield from _board(item)
    if problem.awaits_board and not problem.agenda_item:
        yield note("It needs the material review board’s decision, and is not yet on an agenda.")
    waivers = {waiver.pk: waiver for waiver in problem.waivers.all()}
    given = Signature.objects.filter(subject_type=Waiver._meta.label_lower, subject_id__in=waivers)
    for pk, waiver in waivers.items():
        yield from _waiver(waiver, [each for each in given if each.subject_id == pk])


def _board(item: AgendaItem) -> Iterator[Block]:
    meeting = item.meeting
    title = f"Material review board: meeting {meeting.number}, {meeting.date}"
    yield heading(title, "Superseded" if item.superseded else "")
    yield from board_decision(item)


def board_decision(item: AgendaItem) -> Iterator[Block]:
    yield fields(*pairs(item, ("disposition", "decision", "rationale")))
    votes = {vote.voter: vote for vote in item.votes.all()}
    absent = "Not yet voted" if item.decision == Ruling.PENDING else "Did not vote"
    cast = [
        (
            f"Vote of {vote.cast_by_name}",
            f"{vote.get_choice_display()}{vote.comment and ': '}{vote.comment}",
        )
        for vote in votes.values()
    ]
    silent = [
        (f"Vote of {member}", absent) for member in item.meeting.members if member not in votes
    ]
    yield fields(*cast, *silent)


def _waiver(waiver: Waiver, given: list[Signature]) -> Iterator[Block]:
    status = waiver.status.capitalize()
    yield heading(f"Waiver {waiver}", "" if waiver.in_force else f"{status}: not in force")
    units = ("Units covered", ", ".join(map(str, waiver.units)))
    yield fields(*pairs(waiver, (*Waiver.FIELDS, "requested_by")), units, ("Status", status))
    step = waiver_permissions.STEP
    unsigned = unsigned_roles(slots_of(waiver.signers, step, given)) if waiver.pending else []
    yield from signatures(given, [(step, waiver_permissions.MEANING, unsigned)])


def _actions(problem: Problem) -> Iterator[Block]:
    shared = f", shared from {problem.occurrence_of}" if problem.occurrence_of else ""
    for number, action in enumerate(problem.plan.rows("actions"), 1):
        yield heading(f"Action {number}{shared}", "" if action.done_date else "Not done")
        moved = [name for name in _IF_SET if getattr(action, name)]
        yield fields(*pairs(action, (*action.FIELDS, *moved, *action.COMPLETION)))


def verification_blocks(problem: Problem, images: dict[str, bytes]) -> Iterator[Block]:
    if not problem.verification:
        yield note("Not verified.")
    for row in sorted(problem.verifications.all(), key=lambda row: row.withdrawn):
        if row.withdrawn:
            yield heading("An earlier verification", "Withdrawn")
        run = ("Confirming run", row.confirming_run.in_full if row.confirming_run else "")
        cited = ", ".join(str(each) for each in problem.waivers.all() if each.pk in row.waivers)
        own = pairs(row, ("evidence", "date", "verified_by", "effectiveness", "diagnosis"))
        yield fields(
            *formatted(problem, row, own, images),
            run,
            *([("Rests on waiver", cited)] if cited else []),
        )


def signature_blocks(problem: Problem) -> Iterator[Block]:
    given: list[Signature] = list(problem.signatures)
    unsigned: dict[Signing, list[Role]] = {}
    if step := SIGNING_IN.get(ReportState(problem.state)):
        unsigned[step] = unsigned_roles(slots_of(problem.signers, step, given))
    if problem.awaits_board:
        unsigned[Signing.BOARD] = [Role.SMA]
    if problem.state == ReportState.ACTION:
        unsigned[Signing.VERIFICATION] = [Role.SMA]
    yield from signatures(given, [(s.value, MEANINGS[s], roles) for s, roles in unsigned.items()])
    if problem.state == ReportState.ANALYSIS:
        yield note("The review’s slots open when the report is sent to review.")


def dissent_blocks(problem: Problem) -> Iterator[Block]:
    if not problem.dissents.all():
        yield note("None recorded.")
    for dissent in problem.dissents.all():
        yield heading(f"{dissent}, {moment(dissent.at)}", "" if dissent.answer else "Unanswered")
        yield fields(("Dissent", dissent.text))
        if dissent.answer:
            label = f"Answer by {dissent.answerer}, {moment(dissent.answered_at)}"
            yield fields((label, dissent.answer))


def _links(problem: Problem) -> Iterator[Block]:
    ties = ties_of(problem)
    titles = titles_beside(problem, [tie.other for tie in ties])
    rows = [
        (tie.label, tie.other.number, title, problem.label_of_state(tie.other.state))
        for tie, title in zip(ties, titles, strict=True)
    ]
    if rows:
        yield table({"Link": 3, "Report": 3, "Title": 9, "State": 2}, rows)
    # A print is passed on, so it names no report of another project.
    for link in problem.rows("cross_project_links"):
        yield note(f"{link}.")


def attachment_blocks(problem: Problem, images: dict[str, bytes]) -> Iterator[Block]:
    files, shown = [], []
    for row in problem.attachments.all():
        fault = storage.fault_of(row)
        if row.is_photo and not (row.removed or fault):
            try:
                images[name := image_name(row)] = photos.scaled(row, photos.LARGE)
                label = f"{row.name} (addendum)" if row.is_addendum else row.name
                shown.append({"image": name, "name": label, "caption": row.caption})
            except storage.Damaged as damage:
                fault = damage.fault
        files.append(_file(row, fault))
    yield {"kind": "files", "rows": files} if files else note("None.")
    if shown:
        yield {"kind": "photos", "rows": shown}


def file_table(rows: Sequence[AttachedFile]) -> Iterator[Block]:
    """Nothing, for no files."""
    if rows:
        yield {"kind": "files", "rows": [_file(row, storage.fault_of(row)) for row in rows]}


def _file(row: AttachedFile, fault: str) -> dict[str, Any]:
    marks = ["Struck out" if row.removed else "", fault and f"The stored copy is {fault}"]
    about = [f"{row.size:,} bytes"]
    if isinstance(row, Attachment):
        (marks if row.is_addendum else about).append(row.get_part_display())
    return {
        "name": row.name,
        "caption": row.caption,
        "marks": [mark for mark in marks if mark],
        "added": f"{row.added_by}\n{moment(row.added_at)}",
        "about": " · ".join(about),
        "sha256": row.sha256,
    }
