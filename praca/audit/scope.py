"""Which tables `praca verify` answers for. A test fails on a model that is named nowhere here."""

from typing import Any

from django.apps import apps
from django.db.models import Model, Q

from praca.journal.values import UNJOURNALLED as UNJOURNALLED_FIELDS

# An app may name its own in `AppConfig.journalled`, each with the way to its project.
DECLARED: dict[str, str] = {
    label: way
    for config in apps.get_app_configs()
    for label, way in getattr(config, "journalled", {}).items()
}

# Replaying the journal gives every row of these.
JOURNALLED = (
    "accounts.user",
    "codes.defectcode",
    "codes.retirement",
    "discrepancies.discrepancy",
    "growth.campaign",
    "growth.casefailure",
    "growth.changerequest",
    "growth.factor",
    "growth.faultclass",
    "growth.grading",
    "growth.placement",
    "growth.run",
    "growth.testtype",
    "imports.acceptance",
    "imports.import",
    "journal.signature",
    "problems.agendaitem",
    "problems.attachment",
    "problems.comment",
    "problems.correctiveaction",
    "problems.coveredunit",
    "problems.damageeffect",
    "problems.defectivepart",
    "problems.dissent",
    "problems.extrafield",
    "problems.link",
    "problems.meeting",
    "problems.problem",
    "problems.riskrule",
    "problems.seat",
    "problems.signingrule",
    "problems.verification",
    "problems.vote",
    "problems.waiver",
    "projects.item",
    "projects.membership",
    "projects.project",
    "projects.standin",
    "projects.unit",
    "status.constraint",
    "status.issuedreport",
    "status.milestone",
    "status.schedule",
    "webhooks.webhook",
    *DECLARED,
)

# The rows of those that rightly have no entry. Standard codes are compared with their source.
NEVER_ENTERED = {"problems.problem": Q(state="draft"), "codes.defectcode": Q(project=None)}

# Each has a check of its own.
CHECKED_APART = (
    "journal.chain",
    "journal.entry",
    "problems.problem_authors",
    "status.snapshot",
    "status.snapshotfile",
)

# No part of the record: a model, or a whole app of a library.
UNJOURNALLED = {
    "accounts.attempts": "Counts of wrong passwords",
    "accounts.resetrequest": "Mail that waits; the journal notes the reset itself",
    "accounts.signingcode": "Good for minutes; the signature says that one was used",
    "accounts.token": "A way of signing in; the journal notes each one made or revoked",
    "common.receipt": "Answers kept for retries",
    "growth.study": "Derived from the records",
    "growth.track": "Derived from the records",
    "imports.mapping": "A way of reading files",
    "imports.upload": "Not imported yet",
    "lists.savedfilter": "A way of looking at the records",
    "notices.mailbox": "A person's own choice",
    "notices.mailserver": "When to try sending again",
    "notices.notice": "A copy of what the journal holds",
    "notices.watch": "A person's own choice",
    "search.document": "Derived from the records",
    "status.keptfile": "Derived from the records",
    "status.keptstatus": "Derived from the records",
    "status.rise": "Derived from the records",
    "webhooks.delivery": "A copy of what the records hold",
    "webhooks.endpoint": "Secrets, and when to try sending again",
    "account": "Sign-in",
    "auth": "Unused",
    "contenttypes": "Unused",
    "knox": "API tokens",
    "mfa": "Secrets of second factors; the journal notes each one set up or removed",
    "sessions": "Sign-in",
    "socialaccount": "Unused: an account holds its own identity at the provider",
}


def journalled_models() -> list[type[Model]]:
    return [apps.get_model(label) for label in JOURNALLED]


def journalled_fields(model: type[Model]) -> list[Any]:
    return [field for field in model._meta.fields if field.name not in UNJOURNALLED_FIELDS]
