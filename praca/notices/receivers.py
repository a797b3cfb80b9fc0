"""Which journal actions cause notices. An act that writes several entries is heard at one."""

from typing import Any

from django.db.models import Model, QuerySet
from django.db.models.signals import m2m_changed
from django.dispatch import receiver

from praca.common.orm.prepared import Among, listed, prepared
from praca.journal.models import Entry
from praca.journal.signals import entry_written
from praca.notices.causes import (
    articles,
    discrepancies,
    others,
    recurrences,
    reports,
    same_part,
    signatures,
)
from praca.notices.causes.act import Act, Cause
from praca.notices.models import Notice, NoticeKind
from praca.notices.posting import post_act
from praca.notices.requests import (
    REQUEST_SUBJECTS,
    Subject,
    retire_if_met,
    subject_of,
    unread_requests,
)
from praca.problems.choices import OTHER_ACTION_TYPES
from praca.problems.models import Meeting, Problem, Waiver

_MOVED_ON = (signatures.step_reached, reports.moved)
_SENT_BACK = (reports.taken_back, *_MOVED_ON)
_RESCHEDULED = (reports.action_assigned, reports.action_rescheduled)

CAUSES: dict[str, tuple[Cause, ...]] = {
    "report.submitted": (recurrences.recurred, same_part.failed),
    "report.assigned": (reports.assigned,),
    "report.edited": (signatures.work_finished, recurrences.may_have_recurred, same_part.failed),
    "report.sent_to_review": _MOVED_ON,
    "report.passed_review": _MOVED_ON,
    "report.sent_to_approval": (
        *_MOVED_ON,
        signatures.shared_fix_verified,
        recurrences.fix_verified,
    ),
    "report.closed": (reports.moved,),
    "report.rejected": _SENT_BACK,
    "report.reopened": _SENT_BACK,
    "report.voided": (reports.taken_back, reports.moved, signatures.shared_plan_voided),
    "report.red_flagged": (signatures.slots_added,),
    "report.seen_in_a_failed_run": (
        signatures.slots_added,
        recurrences.may_have_recurred,
        same_part.failed,
    ),
    "report.counted_again": (recurrences.may_have_recurred,),
    "report.marked_as_recurrence": (recurrences.recurred,),
    "report.recurrence_mark_removed": (recurrences.may_have_recurred,),
    "report.waiver_approved": (signatures.obstacle_cleared,),
    "report.waiver_withdrawn": (signatures.obstacle_cleared,),
    "action.added": (reports.action_assigned,),
    "action.edited": (reports.action_assigned,),
    "action.rescheduled": _RESCHEDULED,
    **{f"{kind}_action.added": (reports.action_assigned,) for kind, _ in OTHER_ACTION_TYPES},
    **{f"{kind}_action.rescheduled": _RESCHEDULED for kind, _ in OTHER_ACTION_TYPES},
    "cause.added": (reports.cause_assigned,),
    "cause.edited": (reports.cause_assigned,),
    "part.added": (same_part.failed,),
    "part.edited": (same_part.failed,),
    "action.done": (signatures.work_finished,),
    "comment.added": (reports.commented,),
    "dissent.recorded": (reports.dissented,),
    "dissent.answered": (reports.dissent_answered, signatures.closure_unblocked),
    "board.put_on_agenda": (signatures.put_on_agenda,),
    "board.voted": (signatures.voted,),
    "board.deferred": (signatures.agenda_needed,),
    "board_member.added": (signatures.seated,),
    "meeting.edited": (signatures.meeting_changed,),
    "meeting.item_decided": (signatures.meeting_changed,),
    "waiver.requested": (signatures.waiver_written,),
    "waiver.edited": (signatures.waiver_written,),
    "discrepancy.logged": (discrepancies.logged,),
    "discrepancy.edited": (discrepancies.edited,),
    "discrepancy.sent_back": (discrepancies.moved, discrepancies.unsigned),
    "discrepancy.reopened": (discrepancies.moved, discrepancies.unsigned),
    "discrepancy.closed": (discrepancies.moved,),
    "discrepancy.raised": (discrepancies.moved,),
    "discrepancy.voided": (discrepancies.moved,),
    "articles.held": (articles.held,),
    "articles.hold_lifted": (articles.hold_lifted,),
    "articles.run_on": (articles.run_on,),
    "articles.worked_on": (articles.worked_on, signatures.obstacle_cleared),
    **dict.fromkeys(
        (f"articles.{what}" for what in ("cleared", "dispositioned", "reinspected", "struck_out")),
        (signatures.obstacle_cleared,),
    ),
    **dict.fromkeys(
        (f"article_decision.{what}" for what in ("written", "put_on_agenda", "voted")),
        (articles.requests,),
    ),
    **dict.fromkeys(
        (f"article_decision.{what}" for what in ("signed", "rejected", "withdrawn")),
        (articles.decided,),
    ),
    "stand_in.named": (others.stand_in_named,),
    "stand_in.ended": (others.stand_in_ended,),
}


# Connected before `tell_those_concerned`, so that an act ends old requests before it makes new.
@receiver(entry_written)
def retire_answered_requests(entry: Entry, subject: Model | None = None, **kwargs: Any) -> None:
    if entry.subject_type not in REQUEST_SUBJECTS:
        return
    _retire_met(subject or entry.read_subject())
    # A notice that also tells of something else, or is from an earlier release, has no `requests`.
    settled = entry.action.endswith((".closed", ".voided", ".rejected"))
    if settled or entry.action in ("signature.given", "board.voted"):
        others = Notice.objects.unread().filter(
            subject_type=entry.subject_type,
            subject_id=entry.subject_id,
            kind__in=(NoticeKind.SIGNATURE, NoticeKind.BOARD),
            requests="",
        )
        (others if settled else others.filter(user=entry.actor_id)).update(read_at=entry.at)


@receiver(m2m_changed, sender=Problem.authors.through)
def retire_requests_to_new_author(instance: Any, action: str, pk_set: Any, **kwargs: Any) -> None:
    if action == "post_add" and pk_set:
        _retire_met(instance)


def _retire_met(record: Any) -> None:
    if notices := unread_requests(_affected_by(record)):
        retire_if_met(record.project_id, notices)


def _affected_by(record: Model) -> list[Subject]:
    """The records whose requests a write to this one can end. The sweep finds any others."""
    reports, waivers = [], []
    if isinstance(record, Meeting):
        reports = list(record.agenda.values_list("problem", flat=True))
    elif isinstance(record, Waiver):
        reports = [record.problem_id]
    elif isinstance(record, Problem):
        # One notice may ask about several reports that share a plan.
        plan = record.occurrence_of_id or record.pk
        reports = [plan, *_occurrences(plan)]
        if len(reports) > 1 or record.needs_board:
            waivers = _waivers(listed(reports))
    return [
        subject_of(record),
        *((Problem._meta.label_lower, pk) for pk in reports),
        *((Waiver._meta.label_lower, pk) for pk in waivers),
    ]


@prepared
def _occurrences(pk: int) -> QuerySet[Problem, int]:
    return Problem.objects.filter(occurrence_of=pk).order_by().values_list("pk", flat=True)


@prepared
def _waivers(reports: str) -> QuerySet[Waiver, int]:
    return Waiver.objects.filter(Among("problem", reports)).values_list("pk", flat=True)


@receiver(entry_written)
def tell_those_concerned(entry: Entry, subject: Model, row: Model, **kwargs: Any) -> None:
    if causes := CAUSES.get(entry.action):
        act = Act(entry, subject, row)
        post_act(act.team, entry.actor, [news for cause in causes for news in cause(act)])
