"""Adding many people through the API."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from praca.accounts.api.users import InvitationSerializer
from praca.projects.add_people import add_people, plan_people
from praca.projects.api_fields import RoleListField
from praca.projects.people_list import MOST_BYTES
from praca.projects.people_upload import text_of_list
from praca.projects.roles import ADMINS
from praca.projects.viewsets import InProjectViewSet
from praca.web.api.input import InputSerializer, JSONParser

_TEXT = "A line for each person: user name, full name, email, roles. Or mail addresses."
_ROLES = "For the lines that name none."


# Not an `InputSerializer`, which cannot read a multipart body.
class PeopleSourceSerializer(serializers.Serializer):
    text = serializers.CharField(
        required=False, trim_whitespace=False, max_length=MOST_BYTES, help_text=_TEXT
    )
    file = serializers.FileField(required=False, help_text="In place of `text`, with a header.")
    roles = RoleListField(required=False, help_text=_ROLES)


class PeopleInputSerializer(InputSerializer):
    text = serializers.CharField(trim_whitespace=False, max_length=MOST_BYTES, help_text=_TEXT)
    roles = RoleListField(required=False, help_text=_ROLES)
    fingerprint = serializers.CharField(
        required=False, help_text="From a preview. If the outcome would now differ: 409."
    )


class AdditionSerializer(serializers.Serializer):
    line = serializers.IntegerField()
    username = serializers.CharField(source="account.username")
    full_name = serializers.CharField(source="account.full_name")
    is_new = serializers.BooleanField(help_text="The account is created.")
    held = RoleListField(help_text="The roles that they had, and keep.")
    gained = RoleListField()


class PeoplePreviewSerializer(serializers.Serializer):
    text = serializers.CharField(help_text="The list as it was read, to send to `add-many`.")
    people = AdditionSerializer(many=True)
    faults = serializers.ListField(child=serializers.CharField())
    fingerprint = serializers.CharField()


class PeopleAddedSerializer(serializers.Serializer):
    people = AdditionSerializer(many=True)
    invitations = InvitationSerializer(many=True, allow_null=True, help_text="Null in a retry.")


class PeopleViewSet(InProjectViewSet):
    write_roles = ADMINS
    harmless = ("preview",)
    secrets = ("invitations",)

    @extend_schema(request=PeopleSourceSerializer, responses=PeoplePreviewSerializer)
    @action(["POST"], detail=False, parser_classes=[JSONParser, MultiPartParser])
    def preview(self, request: Request, **kwargs: Any) -> Response:
        """Check a list of people, as text or a file. It saves nothing."""
        values = self.values(body=PeopleSourceSerializer)
        text = text_of_list(values.get("text", ""), values.get("file"))
        plan = plan_people(self.user, self.project, text, values.get("roles", ()))
        answer = {"text": text, "people": plan.additions, "faults": plan.faults}
        return Response(PeoplePreviewSerializer(answer | {"fingerprint": plan.fingerprint}).data)

    @extend_schema(request=PeopleInputSerializer, responses=PeopleAddedSerializer)
    @action(["POST"], detail=False, url_path="add-many")
    def add_many(self, request: Request, **kwargs: Any) -> Response:
        """Add a list of people, or none. A site administrator's list also creates accounts."""
        values = self.values(body=PeopleInputSerializer)
        seen = values.pop("fingerprint", "")
        plan, invitations = add_people(self.user, self.project, **values, seen=seen)
        added = {"people": plan.additions, "invitations": invitations}
        answer = PeopleAddedSerializer(added, context={"request": request}).data
        return Response(answer, headers={"Cache-Control": "no-store"})
