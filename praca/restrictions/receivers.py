"""Rules that hold for every write, whichever app makes it."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.dispatch import receiver
from django.http import HttpRequest

from praca.common.errors import Forbidden, Refused
from praca.filing.signals import form_saved
from praca.journal.models import Entry
from praca.journal.signals import entry_written
from praca.problems.models import Link, Problem
from praca.problems.restricted import readers_of
from praca.problems.signals import problems_changed
from praca.restrictions import services
from praca.restrictions.hanging import names_its_report
from praca.restrictions.models import AccessGroup, DraftRestriction
from praca.restrictions.selectors import group_of, group_of_draft

# PRACA writes these for an act elsewhere. Refusing them would keep a run or a rule off the
# record, or a guest on the project.
_CONSEQUENCES = ("articles.run_on", "report.red_flagged", "share.ended")


@receiver(entry_written)
def refuse_outsiders(entry: Entry, subject: Model, row: Model, **kwargs: Any) -> None:
    if entry.actor_id is None or entry.action in _CONSEQUENCES:
        return
    for pk in _reports_touched(entry, subject, row):
        if (readers := readers_of(pk)) is not None and entry.actor_id not in readers:
            raise Forbidden(
                f"This would change or name {Problem.objects.get(pk=pk)}, a restricted report. "
                "Ask someone in its group."
            )


def _reports_touched(entry: Entry, subject: Any, row: Any) -> set[int]:
    found = {subject.pk} if isinstance(subject, Problem) else set()
    found |= {each.problem_id for each in (subject, row) if names_its_report(each._meta.model)}
    for field in row._meta.fields:
        if field.related_model is Problem and (field.name in entry.after or isinstance(row, Link)):
            found.add(getattr(row, field.attname))
    return found - {None}


@receiver(entry_written)
def keep_meeting_open_to_its_members(entry: Entry, row: Any, **kwargs: Any) -> None:
    """A meeting is hidden with any report that it takes up, even one taken off again."""
    if entry.action.endswith(".put_on_agenda") and (readers := readers_of(row.problem_id)):
        outside = [str(each) for each in row.meeting.members if each.pk not in readers]
        if outside:
            raise Refused(
                f"{row.problem} is restricted, so {', '.join(outside)} could no longer open this "
                "meeting. Convene one of people in its group."
            )


@receiver(entry_written)
def restrict_on_submission(entry: Entry, subject: Any, **kwargs: Any) -> None:
    """A recurrence starts with the words of the report that it repeats."""
    if entry.action != "report.submitted":
        return
    repeated = subject.recurrence_of
    if chosen := group_of_draft(subject):
        DraftRestriction.objects.filter(draft=subject).delete()
        services.restrict(subject.initiator, subject, chosen)
        subject.refresh_from_db(fields=["version"])
    elif group := repeated and group_of(repeated):
        services.set_group(entry.actor, [subject], group, f"It repeats {repeated}.")


@receiver(form_saved)
def restrict_as_filed(request: HttpRequest, problem: Problem, **kwargs: Any) -> None:
    """A form that offered no group leaves a draft's as it is."""
    if (chosen := request.POST.get("restricted_to")) is None or not (chosen or not problem.number):
        return
    group = AccessGroup(pk=int(chosen) if chosen.isdecimal() and len(chosen) < 19 else 0)
    services.restrict(problem.initiator, problem, group if chosen else None)


@receiver(entry_written)
def keep_plan_in_one_group(entry: Entry, row: Model, **kwargs: Any) -> None:
    if isinstance(row, Problem) and entry.after.get("occurrence_of"):
        _require_group_of_plan(row)


@receiver(problems_changed)
def keep_imported_plans_in_one_group(problems: list[Problem], **kwargs: Any) -> None:
    for problem in problems:
        if problem.occurrence_of_id:
            _require_group_of_plan(problem)


def _require_group_of_plan(problem: Problem) -> None:
    """Each shows the other's actions and verification."""
    if group_of(problem) != group_of(Problem(pk=problem.occurrence_of_id)):
        message = "Reports that share a corrective action must be restricted to the same group."
        raise ValidationError({"occurrence_of": message})
