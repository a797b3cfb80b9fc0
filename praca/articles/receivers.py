from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q, Sum
from django.dispatch import receiver

from praca.accounts.models import User
from praca.articles.choices import DecisionState
from praca.articles.models import ArticleDecision, ArticleLine, ArticleVote
from praca.articles.rejected_lots import still_installed
from praca.articles.restrictions import objections
from praca.articles.services.dispositions import end_proposal
from praca.articles.services.lines import SUSPECT_AGAIN
from praca.articles.services.steps import LINKS, change_lines
from praca.hardware.models import Installation, Lot
from praca.hardware.signals import installing, lots_changed
from praca.hardware.structure import among
from praca.journal.models import Entry
from praca.journal.signals import entry_written
from praca.problems.choices import BOARD_DISPOSITIONS, ReportState
from praca.problems.class_guards import left_out_of_concession
from praca.problems.models import Problem
from praca.problems.signals import problem_changed, problems_changed
from praca.projects.models import Project, Unit
from praca.projects.roles import ASSURANCE
from praca.projects.signals import hardware_editing, signed_mentions_of_unit, unit_leaving_lot


@receiver(installing)
def refuse_restricted_articles(
    project: Project, installations: Sequence[Installation], **kwargs: Any
) -> None:
    for field, message in objections(project.pk, installations):
        raise ValidationError({field: message})


@receiver(lots_changed)
def keep_lots_large_enough(lots: Sequence[Lot], **kwargs: Any) -> None:
    sized = {lot.pk: lot for lot in lots if lot.quantity is not None}
    lines = ArticleLine.objects.standing().filter(among("lot", sized)).order_by()
    for pk, number, listed in lines.values_list("lot", "problem__number").annotate(Sum("quantity")):
        if listed > sized[pk].quantity:
            raise ValidationError({"quantity": f"{number} lists {listed:,} of lot {sized[pk]}."})


@receiver(hardware_editing, sender=Lot)
def keep_restricted_lots_small(
    record: Lot, values: dict[str, Any], actor: User, **kwargs: Any
) -> None:
    """What may be installed is the quantity received, less what is held or not for use."""
    old, new = record.quantity, values.get("quantity", record.quantity)
    grows = new != old and (old is None or new is None or new > old)
    lines = ArticleLine.objects.filter(lot=record)
    if grows and not ASSURANCE & record.project.roles_of(actor):
        for line in (lines.held() | lines.not_for_use())[:1]:
            message = f"{line.problem} restricts {line}, so only S&MA can raise the quantity."
            raise ValidationError({"quantity": message})


@receiver(signed_mentions_of_unit)
def decision_naming(unit: Unit, **kwargs: Any) -> ArticleDecision | None:
    for line in ArticleLine.objects.filter(Q(unit=unit) | Q(release__parent=unit)):
        if decision := line.release or line.inspection or line.decision or line.lifting:
            found: ArticleDecision = decision
            return found
    return None


@receiver(problem_changed)
def end_proposals_of_one(problem: Problem, actor: User, **kwargs: Any) -> None:
    end_proposals_of_void_reports([problem], actor)


@receiver(problems_changed)
def end_proposals_of_void_reports(problems: Sequence[Problem], actor: User, **kwargs: Any) -> None:
    """Holds and scraps stay as they are."""
    if void := {each.pk: each for each in problems if each.state == ReportState.VOID}:
        pending = ArticleDecision.objects.filter(state=DecisionState.PENDING)
        for decision in pending.filter(among("problem", void)):
            decision.problem = void[decision.problem_id]  # The caller goes on with this one.
            end_proposal(actor, decision, f"{decision.problem} was voided.")


@receiver(entry_written)
def decide_again_under_new_class(entry: Entry, subject: Any, **kwargs: Any) -> None:
    """What was accepted, or is still to be signed, must meet the class that the report has now."""
    if entry.action not in ("report.class_raised", "report.class_lowered"):
        return
    actor: Any = entry.actor
    why = f"The report is now {subject.report_class}."
    for decision in subject.article_decisions.exclude(disposition=""):
        lighter = decision.disposition in BOARD_DISPOSITIONS and left_out_of_concession(
            subject, decision.board_waived, decision.customer_approval
        )
        if decision.pending:
            end_proposal(actor, decision, why)
        elif lighter and (lines := list(decision.lines.select_related(*LINKS))):
            change_lines(actor, "taken_back", subject, lines, SUSPECT_AGAIN, why)


@receiver(entry_written)
def keep_the_board_as_it_voted(entry: Entry, subject: Any, **kwargs: Any) -> None:
    """What `edit_meeting` holds for the reports on an agenda."""
    if entry.action in ("board_member.added", "board_member.removed"):
        if ArticleVote.objects.filter(decision__meeting=subject).exists():
            raise ValidationError({"members": "Voting has begun, so the members are fixed."})
        return
    moved = entry.action == "meeting.edited" and "date" in entry.after
    if moved and subject.article_decisions.exclude(ruling="").exists():
        raise ValidationError({"date": "A decision has been signed, so the date is fixed."})


@receiver(unit_leaving_lot)
def keep_in_a_suspect_lot(unit: Unit, field: str, **kwargs: Any) -> None:
    """Otherwise an edit would lift the lot's hold from the unit, and from its vehicle."""
    lines = ArticleLine.objects.filter(lot__item=unit.item, lot__code__iexact=unit.lot)
    if line := lines.open_or_held().select_related("problem").first():
        message = f"Its lot is held or still open in {line.problem}. Finish that first."
        raise ValidationError({field: message})
    if still_installed(rejected := list(lines.not_for_use().filter(release=None))):
        message = f"Its lot was scrapped or returned in {rejected[0].problem}, yet is installed."
        raise ValidationError({field: message})
