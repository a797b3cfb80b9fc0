from django.core.exceptions import ValidationError
from django.db import models

from praca.problems.choices import RuleFor
from praca.projects.models import Project
from praca.projects.roles import SIGNERS, Role, RolesField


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
        if not set(self.roles) <= SIGNERS:
            raise ValidationError({"roles": "Viewers and administrators cannot sign."})
        if Role.SMA not in self.roles or len(self.roles) < 2:
            raise ValidationError({"roles": "Choose S&MA and at least one other role."})
