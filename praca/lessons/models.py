"""What a report taught, for whoever meets something like it."""

from typing import Any, Self

from django.db import models
from django.db.models import Q
from django.urls import reverse

from praca.accounts.models import User
from praca.codes.models import DefectCode
from praca.common.fields import Prose
from praca.common.models import Record, one_of
from praca.common.orm.related import children
from praca.journal.models import Signature, SignatureQuerySet
from praca.journal.values import plain, snapshot
from praca.problems.models import Problem
from praca.problems.models.of_report import OfReportQuerySet
from praca.problems.restricted import restricted_from
from praca.projects.models import Item, Project

STEP = "publication"
MEANING = "I publish this lesson to the readers that it names."


class LessonState(models.TextChoices):
    DRAFT = "draft"
    PUBLISHED = "published"
    WITHDRAWN = "withdrawn"


class Audience(models.TextChoices):
    PROJECT = "project", "This project"
    SITE = "site", "Everyone on this site"


class LessonQuerySet(OfReportQuerySet["Lesson"]):
    def published(self) -> Self:
        return self.filter(state=LessonState.PUBLISHED)

    def unrestricted(self) -> Self:
        return self.exclude(problem__restrictions__lifted=False)

    def readable_by(self, user: User) -> Self:
        lessons = self.readable_in(Project.objects.visible_to(user))
        return lessons.exclude(problem__in=restricted_from(user))

    def readable_in(self, projects: Any) -> Self:
        """Those of these projects, and all that are published to the whole site."""
        to_all = Q(state=LessonState.PUBLISHED, audience=Audience.SITE)
        return self.filter(to_all | Q(project__in=projects))


class Lesson(Record):
    BOOKKEEPING = ("project", "sequence")
    FIELDS = ("title", "what_happened", "what_to_do")

    project = models.ForeignKey(Project, models.PROTECT, related_name="lessons")
    sequence = models.PositiveIntegerField()
    problem = models.ForeignKey(
        Problem, models.PROTECT, related_name="lessons", verbose_name="learned from"
    )
    title = models.CharField(max_length=200, help_text="The lesson, in one line.")
    what_happened = Prose(help_text="For a reader who cannot see the report.")
    what_to_do = Prose()
    state = models.CharField(max_length=20, choices=LessonState, default=LessonState.DRAFT)
    audience = models.CharField(
        "published to", max_length=20, choices=Audience, default=Audience.PROJECT
    )

    objects = LessonQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["project", "sequence"], name="lesson_number_once"),
            one_of("state", LessonState, "lesson_state_known"),
            one_of("audience", Audience, "lesson_audience_known"),
        ]

    def __str__(self) -> str:
        return f"{self.project.key}-L{self.sequence:03d}"

    def get_absolute_url(self) -> str:
        return reverse("lesson", args=[self.pk])

    @property
    def number(self) -> str:
        return str(self)

    @property
    def is_published(self) -> bool:
        return self.state == LessonState.PUBLISHED

    @property
    def items(self) -> list[Item]:
        return [row.item for row in children(self, "item_rows") if not row.removed]

    @property
    def codes(self) -> list[DefectCode]:
        return [row.code for row in children(self, "code_rows") if not row.removed]

    @property
    def signatures(self) -> SignatureQuerySet:
        return Signature.objects.on(self)

    @property
    def signed_content(self) -> dict[str, Any]:
        own = snapshot(self, ("sequence", "problem", *self.FIELDS, "audience"))
        return own | {"items": plain(self.items), "codes": plain(self.codes)}


def _listed_once(field: str) -> models.UniqueConstraint:
    return models.UniqueConstraint(
        fields=["lesson", field], condition=Q(removed=False), name=f"lesson_{field}_once"
    )


class LessonItem(models.Model):
    BOOKKEEPING = ("lesson",)

    lesson = models.ForeignKey(Lesson, models.PROTECT, related_name="item_rows")
    item = models.ForeignKey(Item, models.PROTECT, related_name="+")
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [_listed_once("item")]

    def __str__(self) -> str:
        return str(self.item)


class LessonCode(models.Model):
    BOOKKEEPING = ("lesson",)

    lesson = models.ForeignKey(Lesson, models.PROTECT, related_name="code_rows")
    code = models.ForeignKey(DefectCode, models.PROTECT, related_name="+")
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [_listed_once("code")]

    def __str__(self) -> str:
        return str(self.code)
