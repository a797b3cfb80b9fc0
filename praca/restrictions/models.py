"""Named groups of a project's people, and the reports that only such a group may read."""

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse

from praca.accounts.models import User
from praca.common.models import Record, require_unique
from praca.common.orm.related import children
from praca.problems.models import Problem
from praca.projects.models import InProjectQuerySet, Project


class AccessGroup(Record):
    BOOKKEEPING = ("project",)
    FIELDS = ("name",)

    project = models.ForeignKey(Project, models.PROTECT, related_name="access_groups")
    name = models.CharField(
        max_length=60, help_text="Everyone on the project sees the name and the members."
    )

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["name", "id"]
        constraints = [
            models.UniqueConstraint("project", Lower("name"), name="access_group_name_once")
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"{reverse('restricted_reports', args=[self.project.key])}#group-{self.pk}"

    def clean(self) -> None:
        require_unique(self, "name", "A group has this name already.", project=self.project)

    @property
    def members(self) -> list[User]:
        return [row.user for row in children(self, "memberships") if not row.removed]

    @property
    def member_ids(self) -> set[int]:
        return {row.user_id for row in children(self, "memberships") if not row.removed}


class GroupMember(models.Model):
    BOOKKEEPING = ("group",)

    group = models.ForeignKey(AccessGroup, models.PROTECT, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name="member")
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["group", "user"], condition=models.Q(removed=False), name="in_a_group_once"
            )
        ]

    def __str__(self) -> str:
        return str(self.user)


class Restriction(models.Model):
    BOOKKEEPING = ("problem",)

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="restrictions")
    group = models.ForeignKey(AccessGroup, models.PROTECT, related_name="restrictions")
    lifted = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["problem"], condition=models.Q(lifted=False), name="one_restriction_each"
            )
        ]

    def __str__(self) -> str:
        return f"Restricted to {self.group}"


class DraftRestriction(models.Model):
    """The group that a draft will be restricted to as it is submitted."""

    draft = models.OneToOneField(Problem, models.CASCADE, related_name="+")
    group = models.ForeignKey(AccessGroup, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"To be restricted to {self.group}"
