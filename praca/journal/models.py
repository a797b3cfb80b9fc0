import json
from collections import defaultdict
from functools import cached_property
from typing import Any, NoReturn

from django.apps import apps
from django.conf import settings
from django.db import models

from praca.common.orm.prepared import Among, listed, prepared
from praca.common.orm.related import read_related_of
from praca.journal.display import Change, describe
from praca.journal.values import canonical, plain, sha256

SITE_CHAIN = 0


def label_key(label: Any) -> models.Func:
    """What a record is looked up by. A whole label could be too long for an index."""
    template = "UPPER(SUBSTR(%(expressions)s, 1, 60))"
    return models.Func(label, template=template, output_field=models.TextField())


class Chain(models.Model):
    """The end of one project's journal. Every write in the project first locks this row."""

    id = models.BigIntegerField(primary_key=True, help_text="The project's id; 0 for the site.")
    length = models.PositiveBigIntegerField(default=0)
    head = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return f"Journal {self.id}"


class EntryQuerySet(models.QuerySet["Entry"]):
    def about(self, subject: models.Model) -> "EntryQuerySet":
        return self.filter(subject_type=subject._meta.label_lower, subject_id=subject.pk)

    def since(self, subject: models.Model, version: int) -> "EntryQuerySet":
        return self.about(subject).filter(subject_version__gt=version).order_by("sequence")

    def update(self, **kwargs: Any) -> NoReturn:
        raise TypeError("The journal is append-only.")

    def delete(self) -> NoReturn:
        raise TypeError("The journal is append-only.")


class Entry(models.Model):
    """One change. The subject is the record whose history shows it; the row is what changed."""

    chain = models.ForeignKey(Chain, models.PROTECT, related_name="entries", db_index=False)
    sequence = models.PositiveBigIntegerField()
    at = models.DateTimeField()
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    actor_name = models.CharField(max_length=320)
    action = models.CharField(max_length=60)
    subject_type = models.CharField(max_length=60)
    subject_id = models.BigIntegerField()
    subject_version = models.PositiveIntegerField()
    subject_label = models.TextField()
    row_type = models.CharField(max_length=60)
    row_id = models.BigIntegerField()
    row_label = models.TextField()
    # Text, not a JSON column: PostgreSQL respells JSON numbers, which would break the hash.
    before_json = models.TextField()
    after_json = models.TextField()
    reason = models.TextField(blank=True)
    previous_hash = models.CharField(max_length=64, blank=True)
    hash = models.CharField(max_length=64)

    objects = EntryQuerySet.as_manager()

    class Meta:
        ordering = ["-sequence"]
        constraints = [models.UniqueConstraint(fields=["chain", "sequence"], name="entry_in_line")]
        indexes = [
            models.Index(fields=["subject_type", "subject_id"], name="entry_subject"),
            # For the filters of the history.
            models.Index(fields=["chain", "actor", "sequence", "action"], name="entry_by_actor"),
            models.Index(fields=["chain", "action", "sequence"], name="entry_by_action"),
            models.Index(fields=["chain", "at", "sequence"], name="entry_by_time"),
            models.Index(models.F("chain"), label_key("subject_label"), name="entry_by_label"),
        ]

    def __str__(self) -> str:
        return f"{self.sequence}: {self.action}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("The journal is append-only.")
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("The journal is append-only.")

    def compute_hash(self) -> str:
        return sha256(canonical([plain(getattr(self, name)) for name in HASHED_FIELDS]))

    @cached_property
    def before(self) -> dict[str, Any]:
        return dict(json.loads(self.before_json))

    @cached_property
    def after(self) -> dict[str, Any]:
        return dict(json.loads(self.after_json))

    @property
    def summary(self) -> str:
        """The action in words: "problem.sent_to_review" reads "Problem sent to review"."""
        return self.action.replace(".", " ").replace("_", " ").capitalize()

    def read_subject(self) -> Any:
        return apps.get_model(self.subject_type).objects.get(pk=self.subject_id)

    @cached_property
    def changes(self) -> list[Change]:
        return describe(apps.get_model(self.row_type), self.before, self.after, self.chain_id)


# The hash format is stored data: changing this list needs a new format version.
HASHED_FIELDS = (
    "previous_hash",
    "chain_id",
    "sequence",
    "at",
    "actor_id",
    "actor_name",
    "action",
    "subject_type",
    "subject_id",
    "subject_version",
    "subject_label",
    "row_type",
    "row_id",
    "row_label",
    "before_json",
    "after_json",
    "reason",
)


class SignatureQuerySet(models.QuerySet["Signature"]):
    def on(self, subject: models.Model) -> "SignatureQuerySet":
        return self.filter(subject_type=subject._meta.label_lower, subject_id=subject.pk)

    def by_subject(self, model: type[models.Model], ids: Any) -> dict[int, list["Signature"]]:
        """The signatures of many records, by id, in one query. `content` is deferred."""
        found: dict[int, list[Any]] = defaultdict(list)
        signatures = self.filter(subject_type=model._meta.label_lower, subject_id__in=ids)
        for signature in signatures.select_related("signer").defer("content"):
            found[signature.subject_id].append(signature)
        return found

    def standing(self) -> "SignatureQuerySet":
        return self.filter(superseded_at=None)


class ProvedBy(models.TextChoices):
    PASSWORD = "local", "Password"
    OIDC = "oidc", "Single sign-on"
    OIDC_CODE = "oidc_code", "Signing code from single sign-on"
    TOTP = "totp", "Authenticator app"
    TOTP_CODE = "totp_code", "Signing code from an authenticator app"


class Signature(models.Model):
    BOOKKEEPING = (
        "subject_type",
        "subject_id",
        "content",
        "signer",
        "stands_in_for",
        "step",
        "role",
        "signed_at",
    )

    subject_type = models.CharField(max_length=60)
    subject_id = models.BigIntegerField()
    step = models.CharField(max_length=30)
    signer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    signer_name = models.CharField("signed by", max_length=320)
    stands_in_for = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    stands_in_for_name = models.CharField("standing in for", max_length=320, blank=True)
    role = models.CharField(max_length=30)
    role_name = models.CharField("as", max_length=60)
    meaning = models.TextField()
    signed_at = models.DateTimeField()
    proved_by = models.CharField(
        "identity proved by", max_length=20, choices=ProvedBy, default=ProvedBy.PASSWORD.value
    )
    content = models.TextField(help_text="What was signed, as canonical JSON.")
    content_hash = models.CharField(max_length=64)
    superseded_at = models.DateTimeField(null=True, blank=True)

    objects = SignatureQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["subject_type", "subject_id"], name="signature_subject")]
        constraints = [
            models.UniqueConstraint(
                fields=["subject_type", "subject_id", "step", field],
                condition=models.Q(superseded_at=None),
                name=f"one_standing_signature_per_{field}",
            )
            for field in ("role", "signer")
        ]

    def __str__(self) -> str:
        return f"{self.purpose}, as {self.role_name}"

    @property
    def people(self) -> set[int]:
        """The ids of the signer and of anyone they stood in for.

        Neither can sign the step again.
        """
        return {pk for pk in (self.signer_id, self.stands_in_for_id) if pk}

    @property
    def purpose(self) -> str:
        return self.step.replace("_", " ").capitalize()


def history_of(subject: models.Model) -> list[Entry]:
    return _about(subject._meta.label_lower, subject.pk, model=Entry)


def signatures_on(subject: models.Model) -> list[Signature]:
    return _about(subject._meta.label_lower, subject.pk, model=Signature)


def signatures_of_many(model: type[models.Model], ids: list[int]) -> dict[int, list[Signature]]:
    """As `by_subject`, for a page of records."""
    found, signatures = defaultdict(list), _on_many(model._meta.label_lower, listed(ids))
    read_related_of(signatures, "signer")
    for signature in signatures:
        found[signature.subject_id].append(signature)
    return found


@prepared
def _on_many(kind: str, ids: str) -> models.QuerySet[Signature]:
    return Signature.objects.filter(Among("subject_id", ids), subject_type=kind).defer("content")


@prepared
def _about(kind: str, pk: int, *, model: Any) -> Any:
    return model.objects.filter(subject_type=kind, subject_id=pk)
