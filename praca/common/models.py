from collections.abc import Collection
from typing import Any, ClassVar

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models

from praca.common.errors import Stale


class Record(models.Model):
    """A journalled row with a page of its own. Changes to its child rows count as its own."""

    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        abstract = True

    def check_version(self, seen: int) -> None:
        if seen != self.version:
            raise Stale(self, seen)


class SignedRecord(Record):
    """A record that several people sign. Only a change of content makes a version stale."""

    content_version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        abstract = True

    def check_version(self, seen: int) -> None:
        if not self.content_version <= seen <= self.version:
            raise Stale(self, seen)

    def mark_content_changed(self) -> None:
        self.content_version = self.version
        self.save(update_fields=["content_version"])


class WithoutVoid(models.Manager[Any]):
    def get_queryset(self) -> Any:
        return super().get_queryset().filter(void=False)


class Voidable(models.Model):
    """A row that undoing its import takes out of use, if no other record names it.

    The model's default manager must be a `WithoutVoid`. The row stays, for the journal's sake.
    """

    void = models.BooleanField(default=False, editable=False)

    class Meta:
        abstract = True


class Receipt(models.Model):
    """The answer given to a request that carried an idempotency key."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    key = models.CharField(max_length=64)
    request_digest = models.CharField(max_length=64)
    answer = models.JSONField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)

    objects: ClassVar[models.Manager["Receipt"]] = models.Manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="receipt_once")]

    def __str__(self) -> str:
        return self.key


def assign(row: models.Model, values: dict[str, Any], allowed: Collection[str]) -> None:
    """Sets the values on the row. Raises if `values` has a field outside `allowed`."""
    if closed := sorted(name for name in values if name not in allowed):
        raise ValidationError(dict.fromkeys(closed, "This cannot be set here."))
    for name, value in values.items():
        setattr(row, name, value)


def require_unique(row: models.Model, field: str, message: str, **within: Any) -> None:
    """Refuse a value that a sibling has already, whatever its letter case."""
    twins = type(row)._default_manager.filter(**within, **{f"{field}__iexact": getattr(row, field)})
    if twins.exclude(pk=row.pk).exists():
        raise ValidationError({field: message})


def caseless(text: str) -> str:
    """Equal for any two texts that either database takes to differ only in letter case."""
    return (
        text.replace("\u0130", "i").upper().casefold()
    )  # The dotted I; `upper` joins the dotless.


def one_of(field: str, choices: type[models.TextChoices], name: str) -> models.CheckConstraint:
    return models.CheckConstraint(
        condition=models.Q(**{f"{field}__in": list(choices.values)}), name=name
    )
