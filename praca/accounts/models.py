from django.contrib.auth.models import AbstractBaseUser, BaseUserManager
from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Lower

from praca.common.models import Record, require_unique


class User(AbstractBaseUser, Record):
    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"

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
        "active", default=True, help_text="An inactive account cannot sign in or use its tokens."
    )

    objects = BaseUserManager["User"]()

    class Meta:
        ordering = ["username"]
        constraints = [models.UniqueConstraint(Lower("username"), name="username_in_any_case")]

    def __str__(self) -> str:
        return f"{self.full_name} ({self.username})" if self.full_name else self.username

    def clean(self) -> None:
        require_unique(self, "username", "An account with this name exists already.")
