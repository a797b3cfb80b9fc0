from typing import Any

from rest_framework import serializers

from praca.accounts.api.fields import UsernameField
from praca.articles.choices import LineDisposition
from praca.articles.models import ArticleDecision, ArticleLine, ArticleVote
from praca.articles.permissions import DecisionPermissions
from praca.articles.services.lines import MOST_PARTS
from praca.articles.workflow import MOST_AT_ONCE
from praca.hardware.api_fields import LotCodeField
from praca.problems.api.serializers import ProblemNumber
from praca.problems.board_voting import DECISIONS
from praca.problems.models import Ruling, Vote
from praca.projects.api_fields import ItemKeyField, UnitSerialField
from praca.web.api.input import (
    InputSerializer,
    RecordSerializer,
    SignedInputSerializer,
    reason_field,
)
from praca.web.api.output import WithSignatures


def _count(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=2_000_000_000, **options)


def _short() -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, max_length=100)


class ArticleLineSerializer(RecordSerializer):
    problem = ProblemNumber(read_only=True)
    unit = UnitSerialField(read_only=True, allow_null=True)
    lot = LotCodeField(read_only=True, allow_null=True)
    worked_by = UsernameField(read_only=True, allow_null=True)
    status = serializers.CharField(read_only=True, help_text="As the pages say it.")

    class Meta:
        model = ArticleLine
        read_only_fields = (
            *("quantity", "state", "disposition", "hold", "struck_out", "split_from"),
            *("added_on", "dispositioned_on", "finished_on", "work", *ArticleLine.COSTS),
            *("decision", "inspection", "lifting", "release"),
        )
        fields = ("id", "problem", "unit", "lot", "status", *read_only_fields, "worked_by")


class ArticleVoteSerializer(RecordSerializer):
    voter = UsernameField(read_only=True)
    stand_in = UsernameField(read_only=True, allow_null=True)

    class Meta:
        model = ArticleVote
        fields = ("voter", "stand_in", "choice", "comment")


class ArticleDecisionSerializer(WithSignatures, RecordSerializer):
    problem = ProblemNumber(read_only=True)
    parent = UnitSerialField(read_only=True, allow_null=True)  # type: ignore[assignment]
    written_by = UsernameField(read_only=True)
    meeting = serializers.IntegerField(source="meeting.number", read_only=True, allow_null=True)
    votes = ArticleVoteSerializer(many=True, read_only=True)
    ruling = serializers.ChoiceField(Ruling.choices, read_only=True, allow_blank=True)
    unsigned = serializers.SerializerMethodField(help_text="The open slots.")
    allowed = serializers.SerializerMethodField(help_text="What you may do with it now.")

    class Meta:
        model = ArticleDecision
        read_only_fields = (
            *("number", "kind", "state", "disposition", "statement", "articles", "written_on"),
            *("ruling", "board_rationale"),
        )
        fields = (
            *("id", "problem", *read_only_fields, "parent", "written_by", "meeting", "votes"),
            *("signatures", "unsigned", "allowed"),
        )

    def _permissions(self, decision: ArticleDecision) -> DecisionPermissions:
        view = self.context["view"]
        return DecisionPermissions(decision, view.user, view.roles, self.signatures_of(decision))

    def get_unsigned(self, decision: ArticleDecision) -> list[str]:
        return [role.value for role in self._permissions(decision).unsigned]

    def get_allowed(self, decision: ArticleDecision) -> list[str]:
        return self._permissions(decision).allowed


class ArticleStepSerializer(serializers.Serializer):
    lines = ArticleLineSerializer(many=True, help_text="As they now stand.")
    decision = serializers.IntegerField(allow_null=True, help_text="The id of any that it made.")


class OwnArticleInputSerializer(InputSerializer):
    hold = serializers.BooleanField(required=False)


class ArticleLineInputSerializer(OwnArticleInputSerializer):
    unit = UnitSerialField(required=False, allow_null=True)
    lot = serializers.CharField(
        required=False,
        allow_null=True,
        max_length=150,
        help_text="Its code, or ITEM/code. A lot that is not recorded yet is made.",
    )
    quantity = _count(required=False, help_text="From a lot.")
    reason = reason_field(required=False)


class SistersInputSerializer(OwnArticleInputSerializer):
    item = ItemKeyField()
    lot, revision, serial_from, serial_to = _short(), _short(), _short(), _short()
    reason = reason_field(required=False)


class LinesInputSerializer(InputSerializer):
    lines = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=10**18),
        allow_empty=False,
        max_length=MOST_AT_ONCE,
        help_text="Their ids.",
    )


class LinesReasonInputSerializer(LinesInputSerializer):
    reason = reason_field()


class HoldInputSerializer(LinesInputSerializer):
    reason = reason_field(required=False)


class SignedLinesInputSerializer(LinesInputSerializer, SignedInputSerializer):
    statement = reason_field()


class ArticleReleaseInputSerializer(SignedLinesInputSerializer):
    parent = UnitSerialField(help_text="The unit that they may go into.")  # type: ignore[assignment]


class ProposalInputSerializer(LinesInputSerializer):
    disposition = serializers.ChoiceField(LineDisposition.choices)
    statement = reason_field()


class CostsInputSerializer(LinesInputSerializer):
    material_cost = serializers.FloatField(required=False, help_text="Of all the lines together.")
    labour_cost = serializers.FloatField(required=False)


class WorkInputSerializer(CostsInputSerializer):
    work = reason_field()
    worked_by = UsernameField(required=False, help_text="If not you.")


class SplitInputSerializer(LinesInputSerializer):
    quantities = serializers.ListField(child=_count(), max_length=MOST_PARTS)


class MeetingNumberInputSerializer(InputSerializer):
    meeting = _count(help_text="Its number.")

    def validate_meeting(self, number: int) -> Any:
        if meeting := self.context["project"].meetings.filter(number=number).first():
            return meeting
        raise serializers.ValidationError(f"There is no board meeting {number}.")


class ArticleVoteInputSerializer(InputSerializer):
    choice = serializers.ChoiceField(Vote.Choice.choices)
    comment = reason_field(required=False)


class RulingInputSerializer(SignedInputSerializer):
    ruling = serializers.ChoiceField([each.value for each in DECISIONS])
    rationale = reason_field()
