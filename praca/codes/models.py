from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.db.models.functions import Length, Lower

from praca.common.fields import imported_columns_field, validate_key
from praca.common.models import Voidable, WithoutVoid, one_of
from praca.projects.models import Project


class Stage(models.TextChoices):
    INITIAL = "initial", "Initial only"
    TEMPORARY = "temporary", "Suspect (temporary)"
    FINAL = "final", "Final"
    NO_DEFECT = "no_defect", "Final: no defect"


CLOSING_STAGES = (Stage.FINAL, Stage.NO_DEFECT)


class DefectCodeQuerySet(models.QuerySet["DefectCode"]):
    def of(self, project: Project) -> "DefectCodeQuerySet":
        """The standard codes and the project's own, each marked `retired` or not there."""
        retired = Retirement.objects.filter(project=project, code=OuterRef("pk"), retired=True)
        return self.filter(Q(project=None) | Q(project=project)).annotate(retired=Exists(retired))


DefectCodeManager = WithoutVoid.from_queryset(DefectCodeQuerySet)


class DefectCode(Voidable):
    """A standard code, which every project shares, or one project's own. Neither ever changes."""

    BOOKKEEPING = ("project",)
    ALSO_FOUND_BY = ("category",)

    project = models.ForeignKey(Project, models.PROTECT, null=True, blank=True, related_name="+")
    code = models.CharField(max_length=20, validators=[validate_key])
    name = models.CharField(max_length=200)
    category = models.CharField(max_length=100, help_text="Such as Electrical or Software.")
    stage = models.CharField(
        max_length=20,
        choices=Stage,
        default=Stage.FINAL,
        help_text="Only a final code can close a report.",
    )
    imported_columns = imported_columns_field()

    objects = DefectCodeManager()

    class Meta:
        ordering = ["category", Length("code"), "code"]
        constraints = [
            models.UniqueConstraint(
                "project", Lower("code"), condition=Q(void=False), name="project_code_once"
            ),
            models.UniqueConstraint(
                fields=["code"], condition=Q(project=None), name="standard_code_once"
            ),
            one_of("stage", Stage, "code_stage_known"),
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.name} ({self.category})"

    def clean(self) -> None:
        codes = DefectCode.objects.filter(Q(project=None) | Q(project=self.project))
        if twin := codes.filter(code__iexact=self.code).exclude(pk=self.pk).first():
            raise ValidationError({"code": f"This code is taken: {twin}."})


class Retirement(models.Model):
    """A code that one project no longer offers. Reports that have it keep it."""

    BOOKKEEPING = ("project",)

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    code = models.ForeignKey(DefectCode, models.PROTECT, related_name="+")
    retired = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "code"], name="retired_once")]

    def __str__(self) -> str:
        return str(self.code)


def offered_in(project: Project) -> Q:
    """The standard codes, and the project's own."""
    return Q(project=None) | Q(project=project)
