"""What a share shows of its report. The page, the PDF and the API all take it from here.

Each field is named, so that one added to the report stays hidden until it is added here. Nothing
is named that comes from another record of the project: an occurrence, a link, a run or a board.
"""

from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet

from praca.common.orm.related import with_related
from praca.guests.models import CommentFile, CommentReader, Share, SharedComment
from praca.journal.models import Signature
from praca.problems import extra
from praca.problems.sections import TITLES

FIELDS = {
    "A": (
        "item",
        "date_identified",
        "domain",
        "unit",
        "identifier",
        "lot_affected",
        "quantity_affected",
        "procedure",
        "location",
        "article_type",
        "process",
        "test_type",
        "legacy_id",
    ),
    "B": (
        "description",
        "measured",
        "specified",
        "operating_hours",
        "operating_cycles",
        "host_computer",
        "containment",
    ),
    "C": (
        "kind",
        "analysis",
        "root_cause",
        "root_cause_category",
        "effect",
        "failure_mode",
        "severity",
        "initial_code",
        "final_code",
        "impact",
        "understanding",
        "software_severity",
    ),
    "D": ("disposition", "disposition_rationale"),
    "E": (
        "fix_scope",
        "claimed_effectiveness",
        "claimed_diagnosis",
        "review_date",
        "no_action_reason",
    ),
}
PART = ("name", "part_number", "serial", "model", "lot", "supplier")
ACTION = (
    "text",
    "owner",
    "due_date",
    "change_number",
    "regression_testing",
    "done_date",
    "completion_note",
)
VERIFICATION = ("date", "evidence", "verified_by", "effectiveness", "diagnosis")


class Part(NamedTuple):
    """Some fields of the report, or of one of its rows."""

    heading: str
    row: Any
    names: tuple[str, ...]
    extra: tuple[tuple[str, Any], ...] = ()  # The project's own fields: label and value.


class Section(NamedTuple):
    letter: str
    title: str
    parts: list[Part]
    signatures: list[Signature]


def sections_of(share: Share) -> list[Section]:
    signed = signatures_of(share)
    return [
        Section(letter, TITLES[letter], _parts(share, letter), signed if letter == "G" else [])
        for letter in share.sections
    ]


def _parts(share: Share, letter: str) -> list[Part]:
    problem, parts = share.problem, []
    if letter in FIELDS:
        own = tuple((field.label, value) for field, value in extra.shown_in(problem, letter))
        parts.append(Part("", problem, FIELDS[letter], own))
    if letter == "C":
        parts += [Part("Defective part", row, PART) for row in problem.rows("parts")]
    elif letter == "E":
        parts += [Part("Action", row, ACTION) for row in problem.rows("actions")]
    elif letter == "F" and problem.verification:
        parts.append(Part("", problem.verification, VERIFICATION))
    return parts


def signatures_of(share: Share) -> list[Signature]:
    return list(share.problem.signatures.standing()) if "G" in share.sections else []


def comments_of(share: Share) -> QuerySet[SharedComment]:
    """Their own, and those that a member chose for them."""
    theirs = CommentReader.objects.filter(comment=OuterRef("pk"), user=share.user, removed=False)
    own = Q(author=share.user, by_guest=True)
    comments = SharedComment.objects.filter(Exists(theirs) | own, problem=share.problem)
    return with_related(comments, "author", "files")


def comment_files_of(share: Share) -> QuerySet[CommentFile]:
    return CommentFile.objects.filter(comment__in=comments_of(share).values("pk"))
