from rest_framework import serializers

from praca.common.fields import LONGEST_TEXT
from praca.common.search import LONGEST_QUERY
from praca.problems.models import Problem
from praca.projects.api_fields import ItemKeyField
from praca.web.api.input import InputSerializer


class SearchParameters(serializers.Serializer):
    q = serializers.CharField(max_length=LONGEST_QUERY, allow_blank=True, default="")
    project = serializers.CharField(allow_blank=True, default="", help_text="A project's key.")


class TypedReportInputSerializer(InputSerializer):
    title = serializers.CharField(max_length=LONGEST_TEXT, allow_blank=True, required=False)
    description = serializers.CharField(max_length=LONGEST_TEXT, allow_blank=True, required=False)
    item = ItemKeyField(required=False, allow_null=True)


class _Found(serializers.Serializer):
    project = serializers.CharField(source="problem.project.key")
    number = serializers.CharField(source="problem.number")
    title = serializers.CharField(source="problem.title")
    state = serializers.CharField(source="problem.state")
    item = serializers.CharField(source="problem.item.key")
    date_identified = serializers.DateField(source="problem.date_identified")


class SnippetPieceSerializer(serializers.Serializer):
    text = serializers.CharField(help_text="Plain text, not HTML.")
    match = serializers.BooleanField()


class SearchHitSerializer(_Found):
    found_in = serializers.CharField(help_text="The part of the report that the snippet is from.")
    snippet = SnippetPieceSerializer(many=True)


class SearchColumns(serializers.ModelSerializer):
    """What a search is narrowed and ordered by, before the snippets of one page are made."""

    project = serializers.CharField(source="project.key")
    item = ItemKeyField()

    class Meta:
        model = Problem
        fields = ("project", "number", "title", "state", "item", "date_identified")


class SimilarSerializer(_Found):
    score = serializers.FloatField(help_text="How alike the wording is, up to 1.")


class SuggestedCodeSerializer(serializers.Serializer):
    code = serializers.CharField(source="code.code")
    name = serializers.CharField(source="code.name")
    stage = serializers.CharField(source="code.stage")
    share = serializers.FloatField(help_text="Its part of the similar reports' weight, up to 1.")
    problems = serializers.ListField(child=serializers.CharField(), help_text="Those that have it.")


class SimilarToTypedSerializer(serializers.Serializer):
    similar = SimilarSerializer(many=True)
    codes = SuggestedCodeSerializer(many=True)
