from typing import Any, ClassVar

from django.conf import settings
from django.contrib.auth.models import AbstractBaseUser, BaseUserManager
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.crypto import salted_hmac

from praca.common.models import Record, require_unique


class User(AbstractBaseUser, Record):
    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"
    BOOKKEEPING = ("password_given", "email_unconfirmed", "sign_outs")

    username = models.CharField(
        "user name",
        max_length=150,
        unique=True,
        validators=[
            RegexValidator(
                r"\A[A-Za-z0-9][A-Za-z0-9_.@+-]*\Z",
                "Use the letters A to Z, digits and _ . @ + -, starting with a letter or digit.",
            )
        ],
    )
    full_name = models.CharField(max_length=150, blank=True, help_text="Shown on signatures.")
    email = models.EmailField(blank=True)
    is_admin = models.BooleanField(
        "site administrator",
        default=False,
        help_text="Creates accounts and projects, and administers every project. Cannot sign.",
    )
    is_active = models.BooleanField(
        "active",
        default=True,
        help_text="Making it inactive ends its sessions and tokens for good. Its history stays.",
    )
    # An account has a password or an identity at the provider, never both.
    oidc_issuer = models.CharField("provider", max_length=255, blank=True, editable=False)
    oidc_subject = models.CharField(
        "subject at the provider",
        max_length=255,
        blank=True,
        help_text="In place of a password. The provider’s own id for the person, its “sub” claim.",
    )
    has_totp = models.BooleanField("second factor", default=False, editable=False)
    # Someone other than its owner chose the password; its owner has not confirmed a new address.
    password_given = models.BooleanField(default=False, editable=False)
    email_unconfirmed = models.BooleanField(default=False, editable=False)
    # Raising it ends every session, reset link and signing code.
    sign_outs = models.PositiveIntegerField(default=0, editable=False)

    objects = BaseUserManager["User"]()

    class Meta:
        ordering = ["username"]
        constraints = [
            models.UniqueConstraint(Lower("username"), name="username_in_any_case"),
            models.UniqueConstraint(
                fields=["oidc_issuer", "oidc_subject"],
                condition=~models.Q(oidc_subject=""),
                name="one_account_per_identity",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.full_name} ({self.username})" if self.full_name else self.username

    def clean(self) -> None:
        require_unique(self, "username", "An account with this name exists already.")
        twins = User.objects.filter(oidc_issuer=self.oidc_issuer, oidc_subject=self.oidc_subject)
        if self.oidc_subject and twins.exclude(pk=self.pk).exists():
            raise ValidationError({"oidc_subject": "This identity has another account already."})

    @property
    def uses_provider(self) -> bool:
        return bool(self.oidc_subject)

    @property
    def awaits_password(self) -> bool:
        """It has never had a way to sign in."""
        return not (self.uses_provider or self.has_usable_password())

    @property
    def signs_with_totp(self) -> bool:
        return bool(self.uses_provider and settings.OIDC_PROOF == "totp")

    @property
    def must_confirm_email(self) -> bool:
        """No password reset is mailed to the address until its owner confirms it."""
        return bool(self.email and self.email_unconfirmed and not self.uses_provider)

    @property
    def must_change_password(self) -> bool:
        return bool(settings.FORCE_PASSWORD_CHANGE and self.password_given)

    def _get_session_auth_hash(self, secret: str | None = None) -> str:
        usual: str = super()._get_session_auth_hash(secret)  # type: ignore[misc]
        if not self.sign_outs:
            return usual
        text = f"{usual} {self.sign_outs}"
        return salted_hmac("praca.sign_outs", text, secret, algorithm="sha256").hexdigest()


class TokenQuerySet(models.QuerySet["Token"]):
    def visible_to(self, user: User) -> "TokenQuerySet":
        return self if user.is_admin else self.filter(user=user)

    def active_first(self) -> "TokenQuerySet":
        ended = models.Q(key=None) | models.Q(expires_on__lt=timezone.localdate())
        return self.order_by(models.Case(models.When(ended, then=1), default=0), "-id")


class Token(models.Model):
    """An API token's name and limits. Knox keeps the hash of its secret, until it is revoked."""

    FIELDS = ("name", "read_only", "expires_on")

    class State(models.TextChoices):
        ACTIVE = "active"
        EXPIRED = "expired"
        REVOKED = "revoked"

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    key = models.OneToOneField(
        "knox.AuthToken", models.SET_NULL, null=True, editable=False, related_name="+"
    )
    prefix = models.CharField(
        max_length=8, blank=True, editable=False, help_text="How its secret begins."
    )
    name = models.CharField(max_length=100, blank=True, help_text="What uses it, such as Bench 3.")
    read_only = models.BooleanField(
        default=False, help_text="It can read records and use calculators, and change nothing."
    )
    # Not Knox's own expiry, which deletes the key and so could not say why it stopped working.
    expires_on = models.DateField(
        "last day", null=True, blank=True, help_text="Without one, it works until it is revoked."
    )
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    last_used_at = models.DateTimeField(null=True, editable=False, help_text="To the minute.")
    # Made on the server, or by someone who had shown a second factor.
    vouched = models.BooleanField(default=False, editable=False)

    objects = TokenQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name or f"Token {self.pk}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.key and not self.prefix:
            self.prefix = self.key.token_key[:8]
        super().save(*args, **kwargs)

    @property
    def state(self) -> State:
        if self.key_id is None:
            return self.State.REVOKED
        expired = self.expires_on and self.expires_on < timezone.localdate()
        return self.State.EXPIRED if expired else self.State.ACTIVE

    @property
    def terms(self) -> str:
        """For the journal, so with no part of the secret."""
        name = f" “{self.name}”" if self.name else ""
        rights = "read only" if self.read_only else "read and write"
        until = f"until {self.expires_on}" if self.expires_on else "no expiry"
        return f"Token {self.pk}{name}: {rights}, {until}."


class Attempts(models.Model):
    """How often something was tried lately. The key is a hash: people mistype secrets as names."""

    key = models.CharField(max_length=64, primary_key=True)
    count = models.PositiveIntegerField(default=0)
    until = models.DateTimeField()

    objects: ClassVar[models.Manager["Attempts"]] = models.Manager()

    def __str__(self) -> str:
        return f"{self.count} until {self.until}"


class SigningCode(models.Model):
    """That the provider has just confirmed who someone is. Good for one request."""

    key = models.CharField(max_length=64, primary_key=True)
    until = models.DateTimeField()
    used_for = models.CharField(max_length=64, blank=True)

    objects: ClassVar[models.Manager["SigningCode"]] = models.Manager()

    def __str__(self) -> str:
        return f"Signing code until {self.until}"


class InvitationQuerySet(models.QuerySet["Invitation"]):
    def open(self) -> "InvitationQuerySet":
        return self.filter(expires_at__gt=timezone.now()).select_related("user", "invited_by")


class Invitation(models.Model):
    """Deleted when it is used or ended. Its links are made from `salt` and the secret key."""

    user = models.OneToOneField(User, models.CASCADE, related_name="invitation")
    invited_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    salt = models.CharField(max_length=32)
    expires_at = models.DateTimeField()

    objects = InvitationQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Invitation until {self.expires_at}"

    @property
    def is_mailed(self) -> bool:
        return bool(settings.MAIL_ON and self.user.email)


class ResetRequest(models.Model):
    """A reset link or invitation to mail, until it has gone. The link is made when it is sent."""

    name = models.TextField(unique=True, help_text="A user name or address, in lower case.")
    asked_at = models.DateTimeField(default=timezone.now)
    retry_at = models.DateTimeField(default=timezone.now)
    failures = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)

    objects: ClassVar[models.Manager["ResetRequest"]] = models.Manager()

    def __str__(self) -> str:
        return f"Reset asked for at {self.asked_at}"
