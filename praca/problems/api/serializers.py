from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from praca.accounts.api.fields import UserName
from praca.codes.api_fields import CodeName
from praca.common.orm.related import children
from praca.problems.choices import OPEN_STATES, RuleFor
from praca.problems.models import (
    AgendaItem,
    Comment,
    CorrectiveAction,
    DamageEffect,
    DefectivePart,
    Dissent,
    Problem,
    Verification,
    Vote,
)
from praca.problems.sections import ENGINEER_FIELDS, FILING_FIELDS, FINDER_FIELDS
from praca.problems.selectors import find_problem, read_in_full
from praca.problems.services.assigning import ASSIGNMENT
from praca.problems.services.board import DECISIONS
from praca.problems.standing import Standing
from praca.projects.api_fields import ItemKey, RolesJSON, UnitSerial
from praca.projects.models import Project
from praca.projects.roles import Role
from praca.web.api.input import Body, Named, ReasonBody, RecordBody, SignedBody, reason_field
from praca.web.api.output import SignatureSerializer, WithDeclaredFields, WithSignatures


class ProblemNumber(Named):
    named_by = "number"

    def find(self, project: Project, name: str) -> Any:
        return find_problem(project, name)


@extend_schema_field(int)
class RunNumber(Named):
    def find(self, project: Project, name: str) -> Any:
        return project.runs.filter(number=name).first() if name.isdecimal() else None

    def to_representation(self, value: Any) -> Any:
        return value.number


class _Numbers(serializers.ListField):
    def get_attribute(self, instance: Any) -> Any:
        return children(instance, str(self.source))


class ActionSerializer(RecordBody):
    owner = UserName()

    class Meta:
        model = CorrectiveAction
        fields = ("id", *CorrectiveAction.FIELDS, *CorrectiveAction.COMPLETION, "removed")
        read_only_fields = (*CorrectiveAction.COMPLETION, "removed")


class CompletionBody(RecordBody):
    class Meta:
        model = CorrectiveAction
        fields = CorrectiveAction.COMPLETION
        extra_kwargs = {"done_date": {"required": True}}


class PartSerializer(RecordBody):
    class Meta:
        model = DefectivePart
        fields = ("id", *DefectivePart.FIELDS, "removed")
        read_only_fields = ("removed",)


class DamageEffectSerializer(RecordBody):
    class Meta:
        model = DamageEffect
        fields = ("id", *DamageEffect.FIELDS, "removed")
        read_only_fields = ("removed",)


class CommentSerializer(RecordBody):
    author = UserName(read_only=True)

    class Meta:
        model = Comment
        fields = ("id", "author", "author_elsewhere", "at", "text")
        read_only_fields = ("at", "author_elsewhere")


class DissentSerializer(RecordBody):
    author = UserName(read_only=True)
    answered_by = UserName(read_only=True, allow_null=True)

    class Meta:
        model = Dissent
        read_only_fields = ("at", "answer", "answered_at", "author_elsewhere", "answerer_elsewhere")
        fields = ("id", "author", "text", "answered_by", *read_only_fields)


class VoteSerializer(RecordBody):
    voter = UserName(read_only=True)
    stand_in = UserName(read_only=True, allow_null=True, help_text="Who cast it for the voter.")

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


class DecisionBody(SignedBody):
    decision = serializers.ChoiceField([decision.value for decision in DECISIONS])
    rationale = reason_field()


class AssignmentBody(RecordBody):
    assignee = UserName(required=False, allow_null=True)

    class Meta:
        model = Problem
        fields = ASSIGNMENT


class VerificationSerializer(SignedBody, RecordBody):
    confirming_run = RunNumber(required=False, allow_null=True)
    verified_by = UserName(read_only=True)

    class Meta:
        model = Verification
        fields = (*Verification.FIELDS, "verified_by", "password")


class DraftSerializer(RecordBody):
    item = ItemKey(required=False, help_text="The unit's item by default, or else the root.")
    unit = UnitSerial(required=False, allow_null=True)
    extra_fields = serializers.DictField(
        required=False, help_text="By key. A key left out keeps its value; null clears it."
    )

    class Meta:
        model = Problem
        fields: tuple[str, ...] = ("id", *FILING_FIELDS, "extra_fields")


class FilingBody(DraftSerializer):
    class Meta:
        model = Problem
        fields = (*FILING_FIELDS, "extra_fields")
        extra_kwargs = {
            "title": {"required": True, "allow_blank": False},
            "description": {"required": True, "allow_blank": False},
            "date_identified": {"required": True, "allow_null": False},
        }


class ProblemSerializer(WithSignatures, WithDeclaredFields, DraftSerializer):
    initiator = UserName(read_only=True)
    analyst = UserName(read_only=True, allow_null=True)
    initial_code = CodeName(required=False, allow_null=True)
    final_code = CodeName(required=False, allow_null=True)
    recurrence_of = ProblemNumber(read_only=True, allow_null=True)
    occurrence_of = ProblemNumber(required=False, allow_null=True)
    assignee = UserName(read_only=True, allow_null=True)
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
        )
        fields = (
            *read_only_fields,
            *FINDER_FIELDS,
            *ENGINEER_FIELDS,
            "initiator",
            "analyst",
            "recurrence_of",
            "extra_fields",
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

    def to_representation(self, problem: Any) -> Any:
        view = self.context["view"]
        if self.parent is None:
            read_in_full(problem)
        self.standing = Standing(problem, view.user, view.roles, self.signatures_of(problem))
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
    item = ItemKey()
    assignee = UserName(allow_null=True)

    class Meta:
        model = Problem
        fields = (
            *("project", "number", "title", "item", "state", "kind", "red_flag", "assignee"),
            *("due_date", "date_identified", "closed_on", "version"),
        )


class SignBody(SignedBody):
    role = serializers.ChoiceField(
        Role.choices, required=False, help_text="Needed if you could fill several slots."
    )


class SignedReasonBody(SignedBody, ReasonBody):
    pass


class ReturnBody(ReasonBody):
    to = serializers.ChoiceField([state.value for state in OPEN_STATES])


class RuleBody(ReasonBody):
    step = serializers.ChoiceField(RuleFor.choices)
    roles = RolesJSON()


class StepSerializer(Body):
    name = serializers.CharField()
    states = serializers.ListField(child=serializers.CharField())
    who = serializers.CharField()
    needs = serializers.CharField()
    signed = serializers.BooleanField()


class WorkflowSerializer(Body):
    steps = StepSerializer(many=True)
    signers = serializers.DictField(child=RolesJSON())


class WaitingSerializer(Body):
    queue = serializers.CharField()
    project = serializers.CharField()
    number = serializers.CharField(allow_blank=True, help_text="Blank for a draft or a meeting.")
    title = serializers.CharField()
    meeting = serializers.IntegerField(required=False, help_text="Only in the queues of minutes.")
