from typing import Any

from growth.design.margins.models import Margin
from praca.accounts.models import User
from praca.common.models import assign
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS


def add_margin(user: User, project: Project, *, reason: str = "", **values: Any) -> Margin:
    with writing(user, project, CONTRIBUTORS):
        margin = Margin(project=project, item=values.pop("item", None) or project.root_item)
        assign(margin, values, Margin.FIELDS)
        journal.create(
            user, "margin.added", margin, reason=reason and required_text("reason", reason)
        )
        return margin


def edit_margin(
    user: User, margin: Margin, version: int, *, reason: str = "", **values: Any
) -> Margin:
    with writing(user, margin.project, CONTRIBUTORS):
        margin, proposed = (Margin.objects.get(pk=margin.pk) for _ in range(2))
        margin.check_version(version)
        _, changed = journal.propose(proposed, values, allowed=Margin.FIELDS)
        lowered = (proposed.required or 0) < (margin.required or 0)
        if reason or lowered or changed.get("retired") or proposed.confidence < margin.confidence:
            message = "Say why it is retired, or its requirement or confidence is lowered."
            reason = required_text("reason", reason, message)
        journal.update(user, "margin.edited", margin, values, reason=reason)
        return margin
