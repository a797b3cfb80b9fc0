"""The blocks that typst/report.typ can draw, as plain data."""

import datetime
import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from django.db.models import Model
from django.utils import timezone
from django.utils.text import capfirst

from praca.journal.display import describe
from praca.journal.models import Signature
from praca.journal.values import snapshot
from praca.projects.roles import Role

Block = dict[str, Any]
Pair = tuple[str, str]


def moment(at: datetime.datetime | None) -> str:
    return f"{timezone.localtime(at):%Y-%m-%d %H:%M %Z}" if at else ""


def pairs(row: Model, names: Sequence[str]) -> list[Pair]:
    """Each field's label and value in the words of the pages. On a form, blanks show too."""
    values = snapshot(row, names)
    shown = {change.field: change.after for change in describe(type(row), {}, values)}
    labels = {field.name: str(capfirst(field.verbose_name)) for field in row._meta.fields}
    reword = getattr(row, "in_own_words", lambda name, label, value: (label, value))
    return [reword(n, labels[n], shown.get(n, "No" if values[n] is False else "")) for n in names]


def fields(*labelled: Pair) -> Block:
    return {"kind": "fields", "pairs": labelled}


def filled(labelled: Iterable[Pair]) -> Block:
    """Without the blanks, for a summary."""
    return fields(*(pair for pair in labelled if pair[1]))


def drawing(svg: str, alt: str) -> Block:
    """`svg` must be the caller's own, with any user's text escaped."""
    return {"kind": "drawing", "svg": svg, "alt": alt}


def heading(text: str, mark: str = "") -> Block:
    return {"kind": "heading", "text": text, "mark": mark}


def note(text: str) -> Block:
    return {"kind": "note", "text": text}


def table(widths: dict[str, float], rows: Iterable[Sequence[str]]) -> Block:
    """`widths` gives each column's head and its share of the page."""
    return {"kind": "table", "heads": [*widths], "widths": [*widths.values()], "rows": [*rows]}


def signatures(
    given: Iterable[Signature], open_slots: Iterable[tuple[str, str, Sequence[Role]]] = ()
) -> Iterator[Block]:
    """Grouped under what they mean. An open slot is a step, its meaning and the roles unsigned."""
    waiting = {step: (meaning, roles) for step, meaning, roles in open_slots if roles}
    rounds = [
        (step, meaning, list(group))
        for (step, meaning, _), group in groupby(
            given, lambda each: (each.step, each.meaning, each.superseded_at is None)
        )
    ]
    last = {step: group for step, _, group in rounds if not group[0].superseded_at}
    for step, meaning, group in rounds:
        roles = waiting.pop(step)[1] if step in waiting and last.get(step) is group else ()
        yield _round(step, meaning, group, roles)
        for signature in group:
            if reason := json.loads(signature.content).get("reason"):
                label = "Reason (superseded)" if signature.superseded_at else "Reason"
                yield fields((label, reason))
    for step, (meaning, roles) in waiting.items():
        yield _round(step, meaning, [], roles)


def _round(step: str, meaning: str, given: list[Signature], unsigned: Sequence[Role]) -> Block:
    return {
        "kind": "signatures",
        "purpose": Signature(step=step).purpose,
        "meaning": f"“{meaning}”",
        "given": [signature_row(signature) for signature in given],
        "open": [str(role.label) for role in unsigned],
    }


def signature_row(signature: Any) -> dict[str, str]:
    """Of a signature given here, or of one made elsewhere."""
    absent, ended = signature.stands_in_for_name, signature.superseded_at
    return {
        "role": signature.role_name,
        "signer": signature.signer_name + (f", standing in for {absent}" if absent else ""),
        "at": moment(signature.signed_at),
        "hash": signature.content_hash,
        "superseded": f"Superseded {moment(ended)}" if ended else "",
    }
