"""Which of a report's long texts are Markdown, and which photos each may show."""

from typing import Any

from django.core.exceptions import ValidationError

from praca.common.fields import long_texts
from praca.common.markdown import Node, parse
from praca.journal.values import same
from praca.problems.models import Attachment, Comment, Problem, Verification

WithLongTexts = Problem | Comment | Verification
_PARTS_SEEN: dict[type, list[str]] = {
    Problem: [Attachment.Part.REPORT],
    Verification: [Attachment.Part.REPORT, Attachment.Part.EVIDENCE],
}


def with_markdown(row: WithLongTexts, values: dict[str, Any]) -> dict[str, Any]:
    """The values, with the row's whole `markdown` list as it will be once they are saved.

    In `values`, that key names the Markdown among the texts given. Without the key, a text that
    changes becomes plain.
    """
    names, values = long_texts(type(row)), dict(values)
    given = {name: str(values[name] or "").strip() for name in names if name in values}
    asked = values.pop("markdown", None)
    if asked is None:
        asked = [name for name in row.markdown if same(given.get(name), getattr(row, name))]
    if unknown := [name for name in asked if name not in given and name not in row.markdown]:
        message = f"Name only long texts that you send with it: “{unknown[0]}” is not one."
        raise ValidationError({"markdown": message})
    listed = [
        name
        for name in names
        if (name in asked and given[name] if name in given else name in row.markdown)
    ]
    return values if listed == row.markdown else values | {"markdown": listed}


def tree_of(row: WithLongTexts, name: str) -> list[Node] | None:
    """None for a text that is shown as typed."""
    return parse(getattr(row, name)) if name in row.markdown else None


def photos_for(problem: Problem, row: WithLongTexts) -> dict[str, Attachment]:
    """By file name; of two with one name, the earlier.

    A signed text sees only the files that are signed with it, so a later one changes nothing.
    """
    parts = _PARTS_SEEN.get(type(row), Attachment.Part.values)
    return {
        file.name: file
        for file in reversed(problem.rows("attachments"))
        if file.is_photo and file.part in parts
    }
