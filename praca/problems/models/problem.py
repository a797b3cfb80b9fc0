import datetime
import re
from functools import cached_property
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.db.models.functions import Upper
from django.urls import reverse
from django.utils import timezone

from praca.accounts.models import User
from praca.codes.models import CLOSING_STAGES, DefectCode
from praca.common.fields import (
    EstimateField,
    Prose,
    imported_columns_field,
    markdown_field,
    validate_amount,
    validate_date,
    validate_past,
)
from praca.common.models import SignedRecord, one_of
from praca.common.orm.related import children
from praca.common.search_keys import SearchKey
from praca.estimates import Estimate
from praca.journal.models import Signature, SignatureQuerySet
from praca.problems import choices, due_dates, failures, labels, resolutions
from praca.problems.choices import ReportState
from praca.problems.class_rules import STANDARD, ClassRules, WithCustomerSlot, is_needed
from praca.problems.models.queryset import ProblemQuerySet as ProblemQuerySet
from praca.problems.models.report_class import ReportClass
from praca.problems.models.terms import ListEntry
from praca.projects.models import Item, Project, Unit
from praca.projects.roles import RolesField

if TYPE_CHECKING:
    from praca.problems.models.board import AgendaItem
    from praca.problems.models.rows import Verification


def full_number(number: str) -> str:
    """Pads the number with zeros: LV-1 becomes LV-0001."""
    return re.sub("(?<=-)[0-9]{1,3}$", lambda digits: digits[0].zfill(4), number)


def has_number(number: str) -> Q:
    """In any letter case. No index serves that, so its digits narrow the search."""
    digits = re.fullmatch(".*-([0-9]{1,9})", number)
    return Q(sequence=int(digits[1]), number__iexact=number) if digits else Q(pk__in=[])


def _choice(name: str, among: type[models.TextChoices], **options: Any) -> Any:
    return models.CharField(name, max_length=20, choices=among, blank=True, **options)


def _rating(name: str, among: type[models.IntegerChoices], **options: Any) -> Any:
    return models.PositiveSmallIntegerField(name, choices=among, null=True, blank=True, **options)


def _link(to: Any, name: str, **options: Any) -> Any:
    options = {"related_name": "+", **options}
    return models.ForeignKey(
        to, models.PROTECT, null=True, blank=True, verbose_name=name, **options
    )


class Problem(SignedRecord, WithCustomerSlot):
    BOOKKEEPING = (
        "project",
        "sequence",
        "entered",
        "submitted_at",
        "signers",
        "final_code_reviewed",
        "counts_as_failure",
        "severity_signed",
        "occurrence_signed",
        "fingerprint",
        "class_rules",
    )

    project = models.ForeignKey(Project, models.PROTECT, related_name="problems")
    sequence = models.PositiveIntegerField(null=True, blank=True)
    number = models.CharField(max_length=40, blank=True)
    state = models.CharField(max_length=20, choices=ReportState, default=ReportState.DRAFT)
    legacy_id = models.CharField(
        "earlier identifier", max_length=100, blank=True, help_text="Its number in another system."
    )

    # A
    title = models.CharField(max_length=200, blank=True)
    item = models.ForeignKey(Item, models.PROTECT, related_name="problems")
    date_identified = models.DateField(null=True, blank=True, validators=[validate_past])
    domain = _choice("hardware or software", choices.Domain)
    unit = _link(Unit, "unit", related_name="problems")
    identifier = models.CharField(
        "part, serial or configuration number", max_length=200, blank=True
    )
    lot_affected = models.CharField(max_length=100, blank=True)
    quantity_affected = models.PositiveIntegerField(null=True, blank=True)
    procedure = models.CharField(max_length=200, blank=True)
    location = models.CharField(max_length=200, blank=True)
    article_type = _choice("type of article", choices.ArticleType)
    process = _choice("found during", choices.Process, help_text="Decides who signs the closure.")
    test_type = models.CharField(max_length=100, blank=True)

    # B
    description = Prose(blank=True, help_text="What happened, and under what conditions.")
    measured = Prose(blank=True)
    specified = Prose(blank=True)
    operating_hours = models.FloatField(null=True, blank=True, validators=[validate_amount])
    operating_cycles = models.PositiveIntegerField(null=True, blank=True)
    host_computer = models.CharField(max_length=200, blank=True, help_text="For software.")
    containment = Prose("immediate containment", blank=True)
    initiator = models.ForeignKey(User, models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField(null=True, blank=True)

    # C
    kind = _choice(
        "nonconformance or failure",
        choices.ReportKind,
        help_text="A failure counts against reliability; a nonconformance only with a severity.",
    )
    analysis = Prose(blank=True)
    root_cause = Prose(blank=True)
    root_cause_category = _choice("root cause category", choices.Cause)
    effect = Prose("effect on the system", blank=True)
    failure_mode = models.CharField(max_length=200, blank=True)
    severity = EstimateField(
        null=True,
        blank=True,
        help_text="The chance that this fault, left in, causes a failure: 1 is certain.",
    )
    initial_code = _link(DefectCode, "initial defect code")
    final_code = _link(DefectCode, "final defect code", help_text="Needed before verification.")
    damage_assessment_needed = models.BooleanField(
        default=False, help_text="The worksheet must then be filled in before review."
    )
    impact = _rating("risk: impact", choices.Impact)
    understanding = _rating("risk: understanding", choices.Understanding)
    software_severity = _rating(
        "software severity", choices.SoftwareSeverity, help_text="For software only."
    )
    analyst = _link(User, "analyst")
    analysed_on = models.DateField(null=True, blank=True)

    # D
    disposition = _choice("disposition", choices.Disposition)
    disposition_rationale = Prose("rationale", blank=True)

    # E
    occurrence_of = _link(
        "self",
        "occurrence of",
        related_name="occurrences",
        help_text="The number of a report of the same fault, whose corrective action this shares.",
    )
    no_action_reason = Prose(
        "reason for no action", blank=True, help_text="Only if no corrective action is planned."
    )
    fix_scope = _choice("scope of the fix", choices.FixScope)
    claimed_effectiveness = EstimateField(
        null=True, blank=True, help_text="The chance that the actions remove the fault."
    )
    claimed_diagnosis = EstimateField(
        "claimed diagnosis effectiveness",
        null=True,
        blank=True,
        help_text="For an extended fix: the chance that the search would find any other fault.",
    )
    review_date = models.DateField(
        null=True, blank=True, validators=[validate_date], help_text="When the plan is reviewed."
    )

    report_class = _link(ReportClass, "class", related_name="problems")
    class_rules = models.JSONField(default=dict, blank=True)
    # From the project's own lists. Each agrees with the field that it is named after.
    own_process = _link(ListEntry, "found during, in the team’s words", db_index=False)
    own_root_cause_category = _link(
        ListEntry, "root cause category, in the team’s words", db_index=False
    )
    own_disposition = _link(ListEntry, "disposition, in the team’s words", db_index=False)

    # The values of the project's own fields, by key. Each field names its section.
    extra_fields = models.JSONField(default=dict, blank=True)
    markdown = markdown_field()

    # Never signed, so they can change in any open state.
    assignee = _link(User, "assignee")
    due_date = models.DateField(null=True, blank=True, validators=[validate_date])

    closed_on = models.DateField(null=True, blank=True)
    recurrence_of = _link("self", "recurrence of", related_name="recurrences")
    seen_in_run = models.BooleanField("seen in a failed run", default=False)

    imported = _link("imports.Import", "came with", related_name="problems")
    imported_columns = imported_columns_field()
    fingerprint = models.CharField(max_length=64, blank=True, help_text="Of its imported row.")
    closed_elsewhere = models.BooleanField(
        default=False, help_text="It came in closed or void, and bears no signature."
    )
    # For a report that was voided with the rest of its import. It bears the signature.
    undo = _link("imports.Undo", "voided by")

    # What the reliability figure uses. It follows section C upwards at once, and downwards only
    # with S&MA's signature.
    relevant = models.BooleanField("relevant to reliability", default=True)
    counts_as_failure = models.BooleanField(default=False)
    counted_severity = EstimateField("severity counted against reliability", null=True, blank=True)
    severity_signed = models.BooleanField(default=False)
    occurrence_signed = models.BooleanField(default=False)
    red_flag = models.BooleanField(default=False)

    authors = models.ManyToManyField(User, related_name="+", help_text="Wrote in C, D or E.")
    signers = RolesField(default=list, blank=True, help_text="Who signs the present step.")
    final_code_reviewed = models.BooleanField(default=False)
    entered = models.PositiveBigIntegerField(default=0, help_text="Its place in the journal.")

    objects = ProblemQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["project", "state"], name="problem_by_state"),
            models.Index(fields=["project", "number"], name="problem_by_number"),
            # Each holds all that its filter needs, so a count or a page of ids reads no report.
            models.Index(
                fields=["project", "date_identified", "state", "id"], name="problem_by_date"
            ),
            models.Index(fields=["project", "assignee", "state", "id"], name="problem_by_assignee"),
            models.Index(fields=["project", "item", "state", "id"], name="problem_by_item"),
            models.Index(fields=["legacy_id"], name="problem_by_legacy_id"),
            models.Index(SearchKey("lot_affected"), "project", name="problem_by_lot"),
            # A trace reads every identifier, and finds them here without reading the reports.
            models.Index(fields=["project", "identifier", "state"], name="problem_by_identifier"),
            # For the fixes that a failure may repeat.
            models.Index(fields=["item", "final_code"], name="problem_by_final_code"),
            models.Index(fields=["item", "initial_code"], name="problem_by_initial_code"),
            models.Index(models.F("item"), Upper("failure_mode"), name="problem_by_failure_mode"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["project", "sequence"], name="problem_number_once"),
            one_of("state", ReportState, "problem_state_known"),
            models.CheckConstraint(
                condition=~Q(occurrence_of=models.F("id")), name="no_occurrence_of_itself"
            ),
            models.CheckConstraint(
                condition=Q(state=ReportState.DRAFT, sequence=None)
                | (
                    Q(sequence__isnull=False, date_identified__isnull=False)
                    & ~Q(state=ReportState.DRAFT)
                    & ~Q(title="")
                    & ~Q(description="")
                ),
                name="submitted_problem_is_whole",
            ),
        ]

    def __str__(self) -> str:
        return self.number or "Draft"

    def get_absolute_url(self) -> str:
        if self.state == ReportState.DRAFT:
            return reverse("draft", args=[self.project.key, self.pk])
        return reverse("problem", args=[self.project.key, self.number])

    @staticmethod
    def key_labels(field: str, project_id: int) -> dict[str, str]:
        """For the history, which would show an extra field by its key."""
        if field != "extra_fields":
            return {}
        return dict(Project(pk=project_id).extra_fields.values_list("key", "label"))

    def clean(self) -> None:
        errors = {}
        if self.state != ReportState.DRAFT:
            for name in ("title", "date_identified", "description"):
                if not getattr(self, name):
                    errors[name] = "A submitted report needs this."
        if self.final_code and self.final_code.stage not in CLOSING_STAGES:
            errors["final_code"] = f"{self.final_code} is an initial or suspect code, not a final."
        for name in ListEntry.Of.values:
            if (entry := getattr(self, f"own_{name}")) and entry.meaning != getattr(self, name):
                errors[name] = f"“{entry}” means {entry.meaning_label}."
        if errors:
            raise ValidationError(errors)

    @property
    def found_on(self) -> datetime.date:
        assert self.date_identified, "only a draft can lack the date"
        return self.date_identified

    @property
    def worked_until(self) -> datetime.date:
        """When the last action was done; with none done, when the problem was found."""
        if self.closed_elsewhere:
            # An imported action's later date would hide that a failure came after the closure.
            return max(self.found_on, self.closed_on or self.found_on)
        done = [action.done_date for action in self.plan.rows("actions") if action.done_date]
        return max([self.found_on, *done])

    @property
    def plan(self) -> "Problem":
        """The report that holds its corrective action."""
        return self.occurrence_of or self

    @property
    def sharers(self) -> list["Problem"]:
        """The occurrences whose fault its verification removes too."""
        return [
            each for each in self.occurrences.all() if each.occurrence_signed and not each.dropped
        ]

    @property
    def all_authors(self) -> list[User]:
        """Its authors, and those of the report whose plan it shares. None may sign it for S&MA."""
        shared = children(self.occurrence_of, "authors") if self.occurrence_of else ()
        return [*children(self, "authors"), *shared]

    @property
    def words_on_closure(self) -> list[tuple[str, str]]:
        """Imported columns that may say how it ended, such as Jira's "Resolution: Won't Fix"."""
        return resolutions.words_on_closure(self.imported_columns)

    @property
    def doubtful_resolutions(self) -> list[str]:
        """Another tracker's words that earn no credit, unless S&MA takes them as a fix."""
        return resolutions.not_known_as_fixes(self.imported_columns)

    @property
    def closed_with_no_fix(self) -> bool:
        """Whether it has a reason for no action, or an imported resolution not known as a fix."""
        return bool(self.no_action_reason or self.doubtful_resolutions)

    @property
    def past_due(self) -> bool:
        return due_dates.report_is_past_due(self, timezone.localdate())

    @property
    def needs_board(self) -> bool:
        return is_needed(self.rules.board, self.disposition)

    @property
    def rules(self) -> ClassRules:
        return ClassRules(**self.class_rules)

    @property
    def is_serious(self) -> bool:
        """Whether it is a failure, or weighs on reliability, or will once S&MA has signed it."""
        return self.called_a_failure or self.is_fault or self.severity is not None

    @property
    def is_misclassed(self) -> bool:
        return not self.rules.allows_failures and self.is_serious

    @property
    def required(self) -> list[str]:
        """What review needs. No class asks less of a failure than no class does."""
        floor = STANDARD if self.class_rules and self.is_serious else ()
        return list(dict.fromkeys([*floor, *self.rules.required]))

    @property
    def has_short_form(self) -> bool:
        return self.rules.short_form and not self.is_serious

    def get_state_display(self) -> str:  # type: ignore[no-redef]
        return self.label_of_state(self.state)

    @cached_property
    def _labels(self) -> dict[str, str]:
        return labels.labels_of(self.project_id)

    def label_of_state(self, state: str) -> str:
        return labels.state_label_among(self._labels, state)

    def in_own_words(self, name: str, label: str, value: str) -> tuple[str, str]:
        """A field's label and value as this project words them."""
        if entry := getattr(self, f"own_{name}", None):
            value = entry.in_full
        elif name == "state":
            value = self.get_state_display()
        return self._labels.get(f"field.{name}", label), value

    @property
    def agenda_item(self) -> "AgendaItem | None":
        """Its place before the board: waiting, or approved for the content as it stands."""
        return next((item for item in children(self, "agenda_items") if item.stands), None)

    @property
    def awaits_board(self) -> bool:
        if self.state != ReportState.REVIEW or not self.needs_board:
            return False
        return self.agenda_item is None or self.agenda_item.pending

    @property
    def found_in_test(self) -> bool:
        return self.seen_in_run or self.process == choices.Process.TEST

    @property
    def is_fault(self) -> bool:
        """Whether it weighs on reliability, unless it is void or ruled not relevant."""
        return failures.is_fault(self.counts_as_failure, self.counted_severity)

    @property
    def called_a_failure(self) -> bool:
        return failures.called_a_failure(self.kind, self.seen_in_run)

    @property
    def filing_locked(self) -> bool:
        """Whether sections A and B are locked for signing."""
        return self.state not in (ReportState.DRAFT, ReportState.ANALYSIS) or not self.relevant

    @property
    def dropped(self) -> bool:
        return self.state == ReportState.VOID or not self.relevant

    def as_failure(self) -> dict[str, Any]:
        """Values that make it count as one. A severity signed for a nonconformance lapses."""
        signed = self.severity_signed and self.counts_as_failure
        return {"counts_as_failure": True, "severity_signed": signed}

    def severity_in_force(self, default: Estimate) -> Estimate:
        if self.counted_severity is None:
            return default
        if self.counts_as_failure and not self.severity_signed:
            return default.at_least(self.counted_severity)
        return Estimate.of(self.counted_severity)

    @property
    def verification(self) -> "Verification | None":
        return next((row for row in children(self, "verifications") if not row.withdrawn), None)

    @property
    def signatures(self) -> SignatureQuerySet:
        return Signature.objects.on(self)

    def rows(self, relation: str) -> list[Any]:
        """The actions, parts, worksheet lines or attachments that have not been struck out."""
        return [row for row in children(self, relation) if not row.removed]
