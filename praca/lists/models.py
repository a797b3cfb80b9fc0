from typing import Self

from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.urls import reverse

from praca.accounts.models import User
from praca.common.orm.prepared import prepared
from praca.common.orm.related import read_related_of
from praca.projects.models import Project

LONGEST_QUERY_STRING = 4000


def list_url(project: Project | None) -> str:
    return reverse("problems", args=[project.key]) if project else reverse("all_problems")


class SavedFilterQuerySet(models.QuerySet["SavedFilter"]):
    def visible_to(self, user: User) -> Self:
        """A private one is its owner's alone, even to an administrator."""
        in_reach = Q(project=None) | Q(project__in=Project.objects.visible_to(user))
        return self.filter(in_reach, Q(owner=user) | Q(shared=True))

    def offered(self, user: User, project: Project | None) -> Self:
        return self.visible_to(user).filter(project=project).select_related("project", "owner")


class SavedFilter(models.Model):
    """A named query string for the report list. A convenience, and no part of the record."""

    FIELDS = ("name", "query", "shared")

    owner = models.ForeignKey(User, models.PROTECT, related_name="+")
    project = models.ForeignKey(
        Project,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="None for the list of all projects.",
    )
    name = models.CharField(max_length=60)
    query = models.CharField(
        max_length=LONGEST_QUERY_STRING, help_text="Such as state=open&assignee=me."
    )
    shared = models.BooleanField("share it with the project", default=False)

    objects = SavedFilterQuerySet.as_manager()

    class Meta:
        ordering = [Lower("name"), "id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(shared=False) | Q(project__isnull=False), name="shared_in_a_project"
            ),
            models.UniqueConstraint(
                "project", Lower("name"), condition=Q(shared=True), name="shared_filter_once"
            ),
            models.UniqueConstraint("owner", "project", Lower("name"), name="own_filter_once"),
            models.UniqueConstraint(
                "owner", Lower("name"), condition=Q(project=None), name="own_site_filter_once"
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"{list_url(self.project)}?{self.query}"


def offered_to(user: User, project: Project | None) -> list[SavedFilter]:
    """As `offered`, for a project that the user is known to see."""
    found = _offered(user.pk, *([project.pk] if project else []), of_one=bool(project))
    read_related_of(found, "project", "owner")
    return found


@prepared
def _offered(
    user: int, project: int | None = None, *, of_one: bool
) -> models.QuerySet[SavedFilter]:
    return SavedFilter.objects.filter(Q(owner=user) | Q(shared=True), project=project)


class ChosenColumns(models.Model):
    """The columns that a person last chose for one project's list, or for the list of all."""

    owner = models.ForeignKey(User, models.PROTECT, related_name="+")
    project = models.ForeignKey(Project, models.PROTECT, null=True, blank=True, related_name="+")
    names = models.TextField(help_text="With commas between them.")

    class Meta:
        constraints = [
            models.UniqueConstraint("owner", "project", name="columns_once"),
            models.UniqueConstraint("owner", condition=Q(project=None), name="site_columns_once"),
        ]

    def __str__(self) -> str:
        return self.names


def remembered_columns(user: User, project: Project | None) -> str:
    found = _remembered(user.pk, *([project.pk] if project else []), of_one=bool(project))
    return str(found[0]) if found else ""


@prepared
def _remembered(
    user: int, project: int | None = None, *, of_one: bool
) -> models.QuerySet[ChosenColumns, str]:
    return ChosenColumns.objects.filter(owner=user, project=project).values_list("names", flat=True)
