from typing import Any

from django.db.models import Model, QuerySet

from growth.models import Campaign, ChangeRequest, Decision
from praca.accounts.models import User
from praca.common.validation import required_text
from praca.journal import services as journal

_TARGETS = {model: name for name, model in ChangeRequest.MODELS.items()}


def ask_sma(
    user: User,
    campaign: Campaign,
    row: Model,
    title: str,
    before: dict[str, Any],
    after: dict[str, Any],
    reason: str,
) -> ChangeRequest:
    """Creates a change request for `row`, for S&MA to sign. Callers hold the project's lock."""
    change = ChangeRequest(
        project=campaign.project,
        campaign=campaign,
        target=_TARGETS[type(row)],
        target_id=row.pk,
        title=title,
        before=before,
        after=after,
        reason=required_text(
            "reason", reason, "Give S&MA a reason: this change needs a signature."
        ),
        requested_by=user,
    )
    journal.create(user, "change.requested", change, reason=change.reason)
    return change


def requests_about(row: Model) -> QuerySet[ChangeRequest]:
    return ChangeRequest.objects.filter(target=_TARGETS[type(row)], target_id=row.pk)


def pending_for(row: Any) -> QuerySet[ChangeRequest]:
    return requests_about(row).filter(decision=Decision.PENDING)
