"""A report's own page."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render

from praca.common.errors import permitted
from praca.common.orm.prepared import prepared
from praca.common.orm.related import children, read_related
from praca.journal.models import Entry
from praca.problems import extra, sections
from praca.problems.article_summary import read_summaries
from praca.problems.choices import OPEN_STATES, LinkKind, ReportState
from praca.problems.cross_project import cross_project_ties
from praca.problems.forms import CommentForm
from praca.problems.labels import role_labels, state_label
from praca.problems.links import Tie, fixes_it_may_repeat, others, ties_of
from praca.problems.long_text import LongTextWriter
from praca.problems.models import Comment, Problem
from praca.problems.next_step import Link, next_step, step_link
from praca.problems.permissions import ReportPermissions
from praca.problems.selectors import problem_for, read_in_full
from praca.problems.services.dissent import require_may_answer
from praca.problems.services.linking import require_may_unlink
from praca.problems.timeline import timeline
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.pages import View, new_form_key

_OTHER_STEPS = ("reject", "reopen")
_RARE_STEPS = ("raise_class", "lower_class", "rule_not_relevant", "rule_relevant", "void")
_ROWS_IN = {"C": ("parts", "damage_effects"), "D": ("agenda_items", "waivers"), "E": ("actions",)}


def report_page(view: Callable[..., HttpResponse]) -> View:
    """Passes the view the user's `ReportPermissions` for the report that the URL names."""

    @project_page
    @wraps(view)
    def inner(request: ProjectRequest, number: str, **kwargs: Any) -> HttpResponse:
        problem = problem_for(request.user, request.project, number)
        return view(request, ReportPermissions(problem, request.user, request.roles), **kwargs)

    return inner


def content(standing: ReportPermissions) -> dict[str, Any]:
    """What the template of sections A to G needs."""
    problem = standing.problem
    read_in_full(problem, "project__extra_fields", "occurrence_of__actions__owner", "recurrences")
    sent_back = _sent_back(problem)
    extras = {letter: extra.shown_in(problem, letter) for letter in sections.FIELDS}
    resent = sent_back and _is_resent(problem, sent_back)
    return {
        "problem": problem,
        "standing": standing,
        "text_writer": LongTextWriter(problem),
        "fields": sections.FIELDS,
        "identified_by": [
            "report_class",
            *(name for name in sections.FIELDS["A"] if name != "title"),
        ],
        "role_labels": role_labels(problem.project_id),
        "below_description": [name for name in sections.FIELDS["B"] if name != "description"],
        "extra": extras,
        "filled": {letter: bool(extras[letter]) or _is_filled(problem, letter) for letter in "CDE"},
        "actions": problem.rows("actions"),
        "shared_actions": problem.occurrence_of and problem.occurrence_of.rows("actions"),
        "sent_back": None if resent else sent_back,
        "resent_after": sent_back if resent else None,
        "dissent_waits": any(not dissent.answer for dissent in children(problem, "dissents")),
        "questions": fixes_it_may_repeat(problem),
        "recurrences": [
            each for each in others(problem, "recurrences") if each.state != ReportState.VOID
        ],
        "parts": problem.rows("parts"),
        "damage_effects": problem.rows("damage_effects"),
    }


def _is_filled(problem: Problem, letter: str) -> bool:
    values = (getattr(problem, name) for name in sections.FIELDS[letter])
    return any(value not in (None, "", False) for value in values) or any(
        children(problem, relation) for relation in _ROWS_IN[letter]
    )


@prepared
def _last_sent_back(pk: int) -> QuerySet[Entry]:
    entries = Entry.objects.filter(subject_type=Problem._meta.label_lower, subject_id=pk)
    return entries.filter(action__in=("report.rejected", "report.reopened"))[:1]


def _sent_back(problem: Problem) -> Entry | None:
    """The last rejection or reopening, until the report has got past where it then was."""
    if problem.state not in OPEN_STATES:
        return None
    entry: Entry | None = next(iter(_last_sent_back(problem.pk)), None)
    was = entry.before.get("state") if entry else None
    return (
        entry
        if was and ReportState.values.index(problem.state) <= ReportState.values.index(was)
        else None
    )


def _is_resent(problem: Problem, entry: Entry) -> bool:
    """Whether the entry is a rejection, and the report has since left the state it was sent to."""
    return entry.action == "report.rejected" and problem.state != entry.after["state"]


def _may_unlink(standing: ReportPermissions, tie: Tie) -> bool:
    removable = tie.outgoing and tie.kind != LinkKind.OCCURRENCE_OF
    return removable and permitted(require_may_unlink, standing, tie.kind)


@report_page
def report(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    problem = standing.problem
    read_related(problem, "comments__author")
    read_summaries([problem])
    context = content(standing)
    following = next_step(standing)
    across = cross_project_ties(problem, request.user)

    def links_to(steps: tuple[str, ...]) -> list[Link]:
        links = [step_link(problem, name) for name in steps if standing.can_take(name)]
        return [link for link in links if link not in (following.button, following.second_button)]

    context |= {
        "may": dict.fromkeys(standing.allowed, True),
        "completable": [a for a in problem.rows("actions") if standing.may("complete_action", a)],
        "next": following,
        "other_steps": links_to(_OTHER_STEPS),
        "rare_steps": links_to(_RARE_STEPS),
        "states": [
            (each, state_label(problem.project_id, each)) for each in ReportState.values[1:-1]
        ],
        "ties": [(tie, _may_unlink(standing, tie)) for tie in ties_of(problem) + across.shown],
        "hidden_links": across.hidden,
        "answerable": [
            d for d in children(problem, "dissents") if permitted(require_may_answer, standing, d)
        ],
        "timeline": timeline(problem),
        "comment_form": "comment" in standing.allowed
        and CommentForm(
            project=problem.project, instance=Comment(problem=problem), auto_id="comment_%s"
        ),
        "key_of_comment": new_form_key(),
    }
    return render(request, "problems/report.html", context)
