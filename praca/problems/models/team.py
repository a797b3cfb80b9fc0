"""Named groups of a project's people, which can own actions."""

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse

from praca.accounts.models import User
from praca.common.models import Record, require_unique
from praca.common.orm.related import children
from praca.projects.models import InProjectQuerySet, Project


class ActionTeam(Record):
    BOOKKEEPING = ("project",)
    FIELDS = ("name", "lead", "retired")

    project = models.ForeignKey(Project, models.PROTECT, related_name="teams")
    name = models.CharField(max_length=100)
    lead = models.ForeignKey(
        User,
        models.PROTECT,
        related_name="+",
        help_text="Answers for an action that is given to the team with no owner named.",
    )
    retired = models.BooleanField(
        default=False, help_text="It keeps its actions, and gets no more."
    )

    objects = InProjectQuerySet.as_manager()

    class Meta:
        verbose_name = "team"
        ordering = ["name", "id"]
        constraints = [models.UniqueConstraint("project", Lower("name"), name="team_name_once")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"{reverse('teams', args=[self.project.key])}#team-{self.pk}"

    def clean(self) -> None:
        require_unique(self, "name", "A team has this name already.", project=self.project)

    @property
    def members(self) -> list[User]:
        """With the lead, whom the services always add."""
        return [row.user for row in children(self, "memberships") if not row.removed]

    @property
    def member_ids(self) -> set[int]:
        return {row.user_id for row in children(self, "memberships") if not row.removed}


class TeamMember(models.Model):
    BOOKKEEPING = ("team",)

    team = models.ForeignKey(ActionTeam, models.PROTECT, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name="member")
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["team", "user"], condition=models.Q(removed=False), name="in_a_team_once"
            )
        ]

    def __str__(self) -> str:
        return str(self.user)
