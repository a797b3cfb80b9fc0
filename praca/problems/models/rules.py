from django.core.exceptions import ValidationError
from django.db import models

from praca.problems.choices import RuleFor
from praca.projects.models import Project
from praca.projects.roles import SIGNERS, Role, RolesField


def objection_to_signers(roles: list[str]) -> str:
    """No set-up can take S&MA out of a step, or leave it to one person."""
    if not set(roles) <= SIGNERS:
        return "Viewers, reporters and administrators cannot sign."
    if Role.SMA not in roles or len(roles) < 2:
        return "Choose S&MA and at least one other role."
    return ""


class SigningRule(models.Model):
    """A project's own choice of who signs a step, in place of the default."""

    BOOKKEEPING = ("project",)

    project = models.ForeignKey(Project, models.PROTECT, related_name="signing_rules")
    step = models.CharField(max_length=20, choices=RuleFor)
    roles = RolesField(default=list, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "step"], name="one_rule_a_step")]

    def __str__(self) -> str:
        return self.get_step_display()

    def clean(self) -> None:
        if objection := objection_to_signers(self.roles):
            raise ValidationError({"roles": objection})


class RiskRule(models.Model):
    """How a project rates risk, in place of the default."""

    class Flag(models.TextChoices):
        EITHER = "or", "Impact above 1, or understanding above 2"
        BOTH = "and", "Impact above 1, and understanding above 2"

    BOOKKEEPING = ("project",)
    FIELDS = ("red_flag", "rating_required")

    project = models.OneToOneField(Project, models.PROTECT, related_name="+")
    red_flag = models.CharField(
        "red flag when", max_length=10, choices=Flag, default=Flag.EITHER.value
    )
    rating_required = models.BooleanField("a report needs a rating for review", default=False)

    def __str__(self) -> str:
        return "Risk rating"

    @classmethod
    def of(cls, project_id: int) -> "RiskRule":
        return cls.objects.filter(project=project_id).first() or cls(project_id=project_id)

    def flags(self, impact: int | None, understanding: int | None) -> bool:
        combine = all if self.red_flag == self.Flag.BOTH else any
        return combine([(impact or 1) > 1, (understanding or 1) > 2])
