"""Compare the database with the clients' book. Each check yields what is wrong, in words."""

import json
import math
import statistics
from collections import Counter

from django.conf import settings

from growth import tasks
from growth.ledger.evaluation import Evaluation
from growth.ledger.records import read_records
from growth.ledger.tracking import compute_track
from growth.models import Campaign, Run, Study, Track
from growth.status.models import IssuedReport, Snapshot
from growth.studies import compute_studies
from praca.common.idempotency import digest
from praca.common.models import Receipt
from praca.imports.models import Import, Upload
from praca.journal.models import Entry, Signature
from praca.problems.models import Attachment, Comment, CorrectiveAction, Problem, Verification
from praca.webhooks.models import Delivery
from tests.drill.load import EFFECTIVENESS, FIX, PRIOR, SEVERITY
from tests.processes.expected import after_events


def stored_facts():
    """In the form in which the clients note them."""
    filed, report = Problem.objects.filter(imported=None), "problem__number"
    tables = {
        "run": Run.objects.values_list("notes", "campaign__key", "number", report),
        "comment": Comment.objects.values_list(report, "text"),
        "attachment": Attachment.objects.values_list(report, "sha256"),
        "action": CorrectiveAction.objects.values_list(report, "text"),
        "verification": Verification.objects.values_list(report, "evidence"),
        "imported": Problem.objects.exclude(imported=None).values_list(
            "project__key", "description"
        ),
        "status report": IssuedReport.objects.values_list("number", "remarks"),
    }
    for kind, rows in tables.items():
        yield from ((kind, *row) for row in rows)
    for number, text, notes in filed.values_list("number", "description", "runs__notes"):
        yield "report", number, notes or text
    for entry in Entry.objects.filter(action="report.edited"):
        yield "edit", entry.subject_label, entry.after.get("title")
    numbers = dict(filed.values_list("pk", "number"))
    signatures = Signature.objects.filter(subject_type="problems.problem").standing()
    for pk, step, user in signatures.values_list("subject_id", "step", "signer__username"):
        yield "signature", numbers[pk], step, user


def landed_unanswered(book):
    return Run.objects.filter(notes__in=book.unanswered).select_related("campaign", "problem")


def writes(book):
    """Every acknowledged write once; one that was not, whole or not at all; and nothing else."""
    expected = Counter(book.facts)
    for run in {run.notes: run for run in landed_unanswered(book)}.values():
        number = run.problem.number if run.problem else "its report"
        expected["run", run.notes, run.campaign.key, run.number, number] += 1
        expected["report", number, run.notes] += 1
    stored = Counter(stored_facts())
    yield from (f"Lost: {fact}" for fact in expected - stored)
    yield from (f"Doubled, or never asked for: {fact}" for fact in stored - expected)
    # Without its receipt, a write that is sent again would be made again.
    receipts = set(Receipt.objects.values_list("key", flat=True))
    posts = (write.key for write in book.writes if write.key.startswith("POST"))
    yield from (f"No receipt: {key}" for key in posts if digest(key) not in receipts)


def numbers():
    series = {Problem: "sequence", Run: "number", Import: "number", IssuedReport: "sequence"}
    for model, field in series.items():
        for project in set(model.objects.values_list("project__key", flat=True)):
            found = sorted(model.objects.filter(project__key=project).values_list(field, flat=True))
            if found != list(range(1, len(found) + 1)):
                yield f"The numbers of {model._meta.verbose_name_plural} in {project} have a gap."


def figures(book):
    for campaign in Campaign.objects.all():
        track, study = (model.objects.get(campaign=campaign) for model in (Track, Study))
        found = Evaluation(read_records(campaign.pk), banded=True)
        fresh = json.loads(json.dumps([*compute_track(found), compute_studies(found)]))
        if [track.summary, track.points, study.results] != fresh:
            yield f"The stored figures of {campaign.key} differ from a fresh replay."
        unanswered = ["fail"] * landed_unanswered(book).filter(campaign=campaign).count()
        events = book.events[campaign.key] + unanswered
        expected = after_events(events, PRIOR, EFFECTIVENESS, SEVERITY, FIX)
        if not math.isclose(stored := track.summary["reliability"], expected, rel_tol=1e-9):
            yield f"The figure of {campaign.key} is {stored}; its runs should give {expected}."


def pending_jobs():
    counts = {
        "figures": tasks.stale_campaigns(),
        "imports": Upload.objects.filter(state__in=("checking", "importing")),
        "renderings": Snapshot.objects.filter(state__in=("waiting", "running")),
        "webhooks": Delivery.objects.filter(state="pending"),
    }
    return {name: count for name, rows in counts.items() if (count := rows.count())}


def jobs():
    yield from (f"Stuck: {count} {name}." for name, count in pending_jobs().items())
    for model in (Upload, Snapshot):
        for row in model.objects.exclude(state="done"):
            yield f"The job for {row} is {row.state}: {row.error}"


def webhooks(receiver):
    """Each event is queued once, and arrives at least once under its one id."""
    queued = {each.payload["id"]: each.payload for each in Delivery.objects.all()}
    arrived = {payload["id"]: payload for payload in receiver.payloads}
    yield from (f"Never arrived: webhook {each}" for each in queued.keys() - arrived.keys())
    yield from (f"Never queued: webhook {each}" for each in arrived.keys() - queued.keys())
    told = Counter(payload["type"] for payload in queued.values())
    happened = {
        "report.submitted": Problem.objects.filter(imported=None).count(),
        "import.finished": Import.objects.count(),
        "status_report.issued": IssuedReport.objects.count(),
    }
    for event, count in happened.items():
        if told[event] != count:
            yield f"{event} happened {count} times, and was announced {told[event]} times."


def files():
    """No part of a refused upload may pass for an attachment."""
    kept = {path.name for path in settings.ATTACHMENTS.glob("??/*")}
    for name in kept - set(Attachment.objects.values_list("sha256", flat=True)):
        yield f"The stored file {name} belongs to no record."


def answer_times(without_redis, with_redis):
    """Within a second. A busy machine can take longer, so its usual times may raise the limit.

    A write that waited for Redis would take 2 s or more, and so would most of the others.
    """
    down, usual = (statistics.quantiles(each, n=10) for each in (without_redis, with_redis))
    for tenths in (5, 9):
        took, limit = down[tenths - 1], max(1.0, 2 * usual[tenths - 1])
        if took > limit:
            yield f"Redis down: percentile {tenths}0 of writes is {took:.2f} s, over {limit:.2f}."
