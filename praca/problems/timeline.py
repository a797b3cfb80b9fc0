"""A report's journal entries and comments as one story, in sentences."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from django.utils.text import get_text_list

from praca.common.orm.related import children
from praca.journal.models import Entry, history_of
from praca.problems.choices import ReportState
from praca.problems.models import Comment, Problem

# What follows the person's name. {row} is the label of the row that changed.
_SENTENCES = {
    "report.submitted": "filed this report",
    "report.imported": "imported this report",
    "report.raised_from_the_log": "raised it from the minor log",
    "report.sent_to_review": "sent it to review",
    "report.passed_review": "completed the review",
    "report.sent_to_approval": "sent it for approval",
    "report.closed": "completed the closure",
    "report.voided": "voided it",
    "report.ruled_not_relevant": "ruled it not relevant to reliability",
    "report.counted_again": "counted it against reliability again",
    "report.seen_in_a_failed_run": "saw this fault in a failed run",
    "report.not_corrected_with_its_run": "corrected its run, which left this report as it was",
    "report.marked_as_recurrence": "marked it as a recurrence",
    "report.recurrence_mark_removed": "removed its mark as a recurrence",
    "report.waiver_requested": "requested a waiver",
    "report.waiver_approved": "completed the approval of its waiver",
    "report.waiver_withdrawn": "withdrew its waiver",
    "report.check_planned": "planned an effectiveness check",
    "report.check_changed": "changed an effectiveness check",
    "report.check_cancelled": "cancelled an effectiveness check",
    "report.check_held": "signed that the fix held",
    "report.check_not_held": "signed that the fix did not hold",
    "report.lesson_written": "drafted a lesson",
    "report.lesson_published": "published a lesson",
    "report.class_raised": "changed its class",
    "report.class_lowered": "lowered its class",
    "report.containment_recorded": "recorded its containment",
    "report.notification_recorded": "recorded that the customer was notified",
    "report.ready_for_customer": "completed the team’s part of the review",
    "report.customer_notified": "notified the customer",
    "report.approved_for_customer": "filled the customer’s slot",
    "report.customer_asked": "asked for the customer’s approval",
    "report.customer_approved": "gave the customer’s approval",
    "report.customer_declined": "declined as the customer",
    "report.customer_approved_by_letter": "recorded the customer’s written approval",
    "assessment.confirmed": "confirmed the assessment",
    "action.added": "added the action “{row}”",
    "action.edited": "changed the action “{row}”",
    "action.rescheduled": "rescheduled the action “{row}”",
    "action.done": "marked “{row}” done",
    "action.not_done": "marked “{row}” not done",
    "action.struck_out": "struck out the action “{row}”",
    "cause.added": "added the cause “{row}”",
    "cause.edited": "changed the cause “{row}”",
    "cause.moved": "moved the cause “{row}”",
    "cause.struck_out": "struck out the cause “{row}”",
    "cause_file.added": "cited {row} for a cause",
    "cause_file.removed": "stopped citing {row} for a cause",
    "failure_review.put_on_agenda": "put it before the failure review board",
    "failure_review.finding_recorded": "recorded the failure review board’s finding",
    "failure_review.taken_off_agenda": "took it off the failure review board’s agenda",
    "part.added": "added the defective part “{row}”",
    "part.edited": "changed the defective part “{row}”",
    "part.struck_out": "struck out the defective part “{row}”",
    "damage_effect.added": "assessed the damage to “{row}”",
    "damage_effect.edited": "changed the assessment of damage to “{row}”",
    "damage_effect.struck_out": "struck out the assessment of damage to “{row}”",
    "articles.added": "listed suspect articles",
    "articles.cleared": "cleared articles",
    "articles.proposed": "proposed a disposition of articles",
    "articles.proposal_withdrawn": "ended a proposed disposition",
    "articles.dispositioned": "gave the last signature to a disposition of articles",
    "articles.worked_on": "recorded the work on articles",
    "articles.reinspected": "passed articles at reinspection",
    "articles.held": "put articles on hold",
    "articles.hold_lifted": "lifted the hold on articles",
    "articles.released": "released articles for installation",
    "articles.split": "split a line of articles",
    "articles.costed": "entered the cost of articles",
    "articles.taken_back": "made articles suspect again",
    "articles.struck_out": "struck out articles",
    "articles.run_on": "logged a run with a held or scrapped article",
    "attachment.added": "attached {row}",
    "attachment.added_later": "added {row} as an addendum",
    "attachment.struck_out": "struck out the file {row}",
    "share.added": "shared it with the guest {row}",
    "share.changed": "changed which sections {row} sees",
    "share.ended": "stopped sharing it with {row}",
    "shared_file.added": "shared the file {row}",
    "shared_file.removed": "stopped sharing the file {row}",
    "shared_comment.added": "wrote to guests",
    "guest_comment.added": "commented as a guest",
    "guest_file.added": "sent the file {row}",
    "comment_reader.added": "showed a comment to the guest {row}",
    "comment_reader.removed": "stopped showing a comment to the guest {row}",
    "link.added": "added the link “{row}”",
    "link.removed": "removed the link “{row}”",
    "dissent.recorded": "recorded a dissent",
    "dissent.answered": "answered a dissent",
    "board.put_on_agenda": "put it before the board",
    "board.approved": "recorded that the board approved the disposition",
    "board.rejected": "recorded that the board rejected the disposition",
    "board.deferred": "deferred it to a later board meeting",
    "board.item_lapsed": "took it off the board’s agenda",
    "board.approval_superseded": "superseded the board’s approval",
    "signature.given": "signed: {row}",
    "signature.superseded": "superseded the signature “{row}”",
    "verification.recorded": "recorded the verification",
    "verification.withdrawn": "withdrew the verification",
}
_SENT_BACK = {"report.rejected": "rejected it", "report.reopened": "reopened it"}
_MOST_FIELDS_NAMED = 4
_MOST_CAUSES_UNFOLDED = 3


@dataclass(frozen=True)
class Event:
    who: str
    at: datetime.datetime
    sentence: str
    entry: Entry | None = None
    comment: Comment | None = None
    folded: tuple["Event", ...] = ()


def timeline(problem: Problem) -> list[Event]:
    """Oldest first, in the journal's order."""
    comments = {comment.pk: comment for comment in children(problem, "comments")}
    events = []
    for entry in reversed(history_of(problem)):
        if entry.row_type != Comment._meta.label_lower:
            events.append(Event(entry.actor_name, entry.at, sentence(entry), entry))
        elif comment := comments.pop(entry.row_id, None):
            events.append(Event(comment.written_by, comment.at, "commented", comment=comment))
    return list(_with_causes_folded(events))


def _with_causes_folded(events: list[Event]) -> Iterator[Event]:
    """A meeting's worth of work on the cause tree is one line, which opens."""

    def worker_on_tree(event: Event) -> str:
        return event.who if event.entry and event.entry.action.startswith("cause") else ""

    for who, group in groupby(events, worker_on_tree):
        run = tuple(group)
        if who and len(run) > _MOST_CAUSES_UNFOLDED:
            words = f"made {len(run):,} changes to the cause tree"
            yield Event(who, run[-1].at, words, folded=run)
        else:
            yield from run


def sentence(entry: Entry) -> str:
    # Every type of action reads alike: "preventive_action.done" as "action.done".
    action, after = re.sub(r"^\w+_action\.", "action.", entry.action), entry.after
    if action == "report.edited" and entry.changes:
        return _edit(entry)
    if action == "report.assigned":
        return _assignment(entry)
    if action == "action.rescheduled" and "due_date" in after:
        return f"moved “{entry.row_label}” from {entry.before['due_date']} to {after['due_date']}"
    if action == "board.voted" and "choice" in after:
        choice = after["choice"]
        return "abstained" if choice == "abstain" else f"voted {choice} the disposition"
    if action in _SENT_BACK and after.get("state") in ReportState.values:
        return f"{_SENT_BACK[action]}, back to {after['state']}"
    if action in _SENTENCES:
        return _SENTENCES[action].format(row=entry.row_label)
    # Another app's: "downtime.recorded" reads "recorded the downtime".
    noun, _, verb = action.replace("_", " ").partition(".")
    first, _, rest = verb.partition(" ")
    if not first.endswith("ed"):
        return f"made a change: {entry.summary}"
    return f"{first} {'it' if noun == 'report' else f'the {noun}'} {rest}".strip()


def _edit(entry: Entry) -> str:
    labels = [f"“{change.label}”" for change in entry.changes]
    if len(labels) > _MOST_FIELDS_NAMED:
        named = _MOST_FIELDS_NAMED - 1
        labels = [*labels[:named], f"{len(labels) - named} other fields"]
    verb = "changed" if any(change.before for change in entry.changes) else "filled in"
    return f"{verb} {get_text_list(list(labels), 'and')}"


def _assignment(entry: Entry) -> str:
    after, parts = entry.after, []
    if "assignee" in after:
        person = after["assignee"]
        parts.append(f"assigned it to {person['label']}" if person else "unassigned it")
    if "due_date" in after:
        due = after["due_date"]
        parts.append(f"made it due on {due}" if due else "removed its due date")
    return " and ".join(parts)
