from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from praca.accounts.api.fields import UsernameField
from praca.codes.api_fields import DefectCodeField
from praca.common.orm.related import children
from praca.problems.choices import OPEN_STATES, RuleFor
from praca.problems.models import (
    ActionTeam,
    AgendaItem,
    Comment,
    CorrectiveAction,
    DamageEffect,
    DefectivePart,
    Dissent,
    ListEntry,
    Problem,
    ReportClass,
    Verification,
    Vote,
)
from praca.problems.permissions import ReportPermissions
from praca.problems.sections import ENGINEER_FIELDS, FILING_FIELDS, FINDER_FIELDS, OWN_FIELDS
from praca.problems.selectors import find_problem, read_in_full
from praca.problems.services.assigning import ASSIGNMENT
from praca.problems.services.board import DECISIONS
from praca.projects.api_fields import ItemKeyField, RoleListField, UnitSerialField
from praca.projects.models import Project
from praca.projects.roles import Role
from praca.web.api.input import (
    InputSerializer,
    NamedRecordField,
    ReasonInputSerializer,
    RecordSerializer,
    SignedInputSerializer,
    reason_field,
)
from praca.web.api.output import SignatureSerializer, WithDeclaredFields, WithSignatures

_FILED = (*FILING_FIELDS, "report_class", "own_process", "extra_fields", "markdown")


class ProblemNumber(NamedRecordField):
    named_by = "number"

    def find(self, project: Project, name: str) -> Problem | None:
        return find_problem(project, name)


@extend_schema_field(int)
class RunNumber(NamedRecordField):
    def find(self, project: Project, name: str) -> Any:
        return project.runs.filter(number=name).first() if name.isdecimal() else None

    def to_representation(self, value: Any) -> Any:
        return value.number


class _Numbers(serializers.ListField):
    def get_attribute(self, instance: Any) -> Any:
        return children(instance, str(self.source))


def _markdown() -> serializers.ListField:
    return serializers.ListField(
        child=serializers.CharField(max_length=100),
        required=False,
        help_text="The names of the long texts that are Markdown. Others that you send are plain.",
    )


class TeamNameField(NamedRecordField):
    named_by = "name"

    def find(self, project: Project, name: str) -> ActionTeam | None:
        return project.teams.filter(name__iexact=name).first()


class ClassNameField(NamedRecordField):
    named_by = "name"

    def find(self, project: Project, name: str) -> ReportClass | None:
        return project.report_classes.filter(name__iexact=name).first()


class ListEntryField(NamedRecordField):
    named_by = "label"

    def __init__(self) -> None:
        told = "A choice of the project’s own. It sets the built-in field to its meaning."
        super().__init__(required=False, allow_null=True, help_text=told)

    def find(self, project: Project, name: str) -> ListEntry | None:
        of = str(self.field_name).removeprefix("own_")
        return project.list_entries.filter(field=of, label__iexact=name).first()


class ClassInputSerializer(InputSerializer):
    report_class = ClassNameField()
    reason = reason_field(required=False)


class SignedClassInputSerializer(SignedInputSerializer, ReasonInputSerializer):
    report_class = ClassNameField()


class ActionSerializer(RecordSerializer):
    owner = UsernameField()
    team = TeamNameField(required=False, allow_null=True)
    first_due_date = serializers.DateField(source="first_due", read_only=True)

    class Meta:
        model = CorrectiveAction
        read_only_fields: tuple[str, ...] = ("type", *CorrectiveAction.COMPLETION, "removed")
        fields: tuple[str, ...] = (
            "id",
            *CorrectiveAction.FIELDS,
            "team",
            "first_due_date",
            *read_only_fields,
        )


class NewActionSerializer(RecordSerializer):
    owner = UsernameField(required=False, help_text="Left out, it is the team’s lead.")
    team = TeamNameField(required=False, allow_null=True)

    class Meta:
        model = CorrectiveAction
        fields: tuple[str, ...] = ("type", *CorrectiveAction.FIELDS, "team")


class RescheduleInputSerializer(ReasonInputSerializer):
    due_date = serializers.DateField(required=False)
    owner = UsernameField(required=False)
    team = TeamNameField(required=False, allow_null=True)


class CompletionInputSerializer(RecordSerializer):
    class Meta:
        model = CorrectiveAction
        fields = CorrectiveAction.COMPLETION
        extra_kwargs = {"done_date": {"required": True}}


class PartSerializer(RecordSerializer):
    class Meta:
        model = DefectivePart
        fields = ("id", *DefectivePart.FIELDS, "removed")
        read_only_fields = ("removed",)


class DamageEffectSerializer(RecordSerializer):
    class Meta:
        model = DamageEffect
        fields = ("id", *DamageEffect.FIELDS, "removed")
        read_only_fields = ("removed",)


class CommentSerializer(RecordSerializer):
    markdown = _markdown()
    author = UsernameField(read_only=True)

    class Meta:
        model = Comment
        fields = ("id", "author", "author_elsewhere", "at", "text", "markdown")
        read_only_fields = ("at", "author_elsewhere")


class DissentSerializer(RecordSerializer):
    author = UsernameField(read_only=True)
    answered_by = UsernameField(read_only=True, allow_null=True)

    class Meta:
        model = Dissent
        read_only_fields = ("at", "answer", "answered_at", "author_elsewhere", "answerer_elsewhere")
        fields = ("id", "author", "text", "answered_by", *read_only_fields)


class VoteSerializer(RecordSerializer):
    voter = UsernameField(read_only=True)
    stand_in = UsernameField(
        read_only=True, allow_null=True, help_text="Who cast it for the voter."
    )

    class Meta:
        model = Vote
        fields = ("voter", "stand_in", *Vote.FIELDS)


class AgendaItemSerializer(serializers.ModelSerializer):
    meeting = serializers.IntegerField(source="meeting.number")
    problem = ProblemNumber()
    votes = VoteSerializer(many=True)

    class Meta:
        model = AgendaItem
        fields = (
            "meeting",
            "problem",
            "disposition",
            "votes",
            "decision",
            "rationale",
            "superseded",
        )


class DecisionInputSerializer(SignedInputSerializer):
    decision = serializers.ChoiceField([decision.value for decision in DECISIONS])
    rationale = reason_field()


class AssignmentInputSerializer(RecordSerializer):
    assignee = UsernameField(required=False, allow_null=True)

    class Meta:
        model = Problem
        fields = ASSIGNMENT


class VerificationSerializer(SignedInputSerializer, RecordSerializer):
    confirming_run = RunNumber(required=False, allow_null=True)
    verified_by = UsernameField(read_only=True)
    markdown = _markdown()

    class Meta:
        model = Verification
        fields = (*Verification.FIELDS, "markdown", "verified_by", "password")


class DraftSerializer(RecordSerializer):
    item = ItemKeyField(required=False, help_text="The unit's item by default, or else the root.")
    unit = UnitSerialField(required=False, allow_null=True)
    extra_fields = serializers.DictField(
        required=False, help_text="By key. A key left out keeps its value; null clears it."
    )
    markdown = _markdown()
    report_class = ClassNameField(required=False, allow_null=True)
    own_process = ListEntryField()

    class Meta:
        model = Problem
        fields: tuple[str, ...] = ("id", *_FILED)


class FilingInputSerializer(DraftSerializer):
    class Meta:
        model = Problem
        fields = _FILED
        extra_kwargs = {
            "title": {"required": True, "allow_blank": False},
            "description": {"required": True, "allow_blank": False},
            "date_identified": {"required": True, "allow_null": False},
        }


class ProblemSerializer(WithSignatures, WithDeclaredFields, DraftSerializer):
    report_class = ClassNameField(read_only=True, allow_null=True)
    own_root_cause_category = ListEntryField()
    own_disposition = ListEntryField()
    initiator = UsernameField(read_only=True)
    analyst = UsernameField(read_only=True, allow_null=True)
    initial_code = DefectCodeField(required=False, allow_null=True)
    final_code = DefectCodeField(required=False, allow_null=True)
    recurrence_of = ProblemNumber(read_only=True, allow_null=True)
    occurrence_of = ProblemNumber(required=False, allow_null=True)
    assignee = UsernameField(read_only=True, allow_null=True)
    board = AgendaItemSerializer(source="agenda_items", many=True, read_only=True)
    waivers = _Numbers(child=serializers.CharField(), read_only=True)
    dissents = DissentSerializer(many=True, read_only=True)
    actions = ActionSerializer(many=True, read_only=True)
    parts = PartSerializer(many=True, read_only=True)
    damage_effects = DamageEffectSerializer(many=True, read_only=True)
    verification = VerificationSerializer(read_only=True, allow_null=True)
    unsigned = serializers.SerializerMethodField(help_text="The open slots of the present step.")
    allowed = serializers.SerializerMethodField(help_text="The steps that you may take now.")
    reason = reason_field(required=False)

    class Meta:
        model = Problem
        read_only_fields = (
            "number",
            "state",
            "submitted_at",
            "analysed_on",
            "closed_on",
            "relevant",
            "seen_in_run",
            "red_flag",
            "due_date",
            "closed_elsewhere",
            "imported_columns",
            "customer_approval",
        )
        fields = (
            *read_only_fields,
            *FINDER_FIELDS,
            *ENGINEER_FIELDS,
            "report_class",
            *OWN_FIELDS,
            "initiator",
            "analyst",
            "recurrence_of",
            "extra_fields",
            "markdown",
            "assignee",
            "awaits_board",
            "board",
            "waivers",
            "dissents",
            "actions",
            "parts",
            "damage_effects",
            "verification",
            "signatures",
            "unsigned",
            "allowed",
            "reason",
        )

    def to_representation(self, problem: Problem) -> Any:
        view = self.context["view"]
        if self.parent is None:
            read_in_full(problem)
        self.standing = ReportPermissions(
            problem, view.user, view.roles, self.signatures_of(problem)
        )
        return super().to_representation(problem)

    @extend_schema_field(SignatureSerializer(many=True))
    def get_signatures(self, problem: Problem) -> Any:
        return super().get_signatures(problem)

    def get_unsigned(self, problem: Problem) -> list[str]:
        return [role.value for role in self.standing.unsigned]

    def get_allowed(self, problem: Problem) -> list[str]:
        return self.standing.allowed


class ListedProblemSerializer(serializers.ModelSerializer):
    project = serializers.CharField(source="project.key")
    item = ItemKeyField()
    assignee = UsernameField(allow_null=True)

    class Meta:
        model = Problem
        fields = (
            "project",
            "number",
            "title",
            "item",
            "state",
            "kind",
            "red_flag",
            "assignee",
            "due_date",
            "date_identified",
            "closed_on",
            "version",
        )


class SignInputSerializer(SignedInputSerializer):
    role = serializers.ChoiceField(
        Role.choices, required=False, help_text="Needed if you could fill several slots."
    )


class SignedReasonInputSerializer(SignedInputSerializer, ReasonInputSerializer):
    pass


class ReturnInputSerializer(ReasonInputSerializer):
    to = serializers.ChoiceField([state.value for state in OPEN_STATES])


class RuleInputSerializer(ReasonInputSerializer):
    step = serializers.ChoiceField(RuleFor.choices)
    roles = RoleListField()


class StepSerializer(InputSerializer):
    name = serializers.CharField()
    states = serializers.ListField(child=serializers.CharField())
    who = serializers.CharField()
    needs = serializers.CharField()
    signed = serializers.BooleanField()


class WorkflowSerializer(InputSerializer):
    steps = StepSerializer(many=True)
    signers = serializers.DictField(child=RoleListField())


class WaitingSerializer(InputSerializer):
    queue = serializers.CharField()
    project = serializers.CharField()
    number = serializers.CharField(allow_blank=True, help_text="Blank for a draft or a meeting.")
    title = serializers.CharField()
    meeting = serializers.IntegerField(required=False, help_text="Only in the queues of minutes.")
