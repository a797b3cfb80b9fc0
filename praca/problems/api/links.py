from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from praca.problems import services
from praca.problems.api.serializers import ProblemNumber
from praca.problems.choices import LinkKind
from praca.problems.cross_project import cross_project_ties, find_link_target
from praca.problems.links import Tie, fixes_it_may_repeat, ties_of
from praca.problems.models import Problem
from praca.problems.selectors import problem_for
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import InProjectViewSet
from praca.web.api.input import InputSerializer, reason_field


class LinkTargetField(ProblemNumber):
    def find(self, project: Project, name: str) -> Problem:
        return find_link_target(self.context["view"].user, project, name)


class TieSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(LinkKind.choices)
    outgoing = serializers.BooleanField(help_text="False if the other report holds the link.")
    target = ProblemNumber(source="other", help_text="The other report.")
    project = serializers.CharField(source="other.project.key")
    title = serializers.CharField()
    state = serializers.CharField(source="other.state")


class LinkInputSerializer(InputSerializer):
    kind = serializers.ChoiceField(LinkKind.choices)
    target = LinkTargetField(help_text="A report of this project, or of another of yours.")
    reason = reason_field(required=False)


class UnlinkInputSerializer(LinkInputSerializer):
    reason = reason_field()


class LinkViewSet(InProjectViewSet):
    serializer_class = TieSerializer
    filter_backends = ()
    write_roles = CONTRIBUTORS
    problem: Problem

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.problem = problem_for(self.user, self.project, kwargs["problem"])

    def list(self, request: Request, **kwargs: Any) -> Response:
        """Its links, in both directions, to the reports that you can see."""
        across = cross_project_ties(self.problem, self.user).shown
        return self.show_list([*ties_of(self.problem), *across], TieSerializer)

    @extend_schema(request=LinkInputSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        values = self.values(body=LinkInputSerializer)
        services.link(self.user, self.problem, **values)
        tie = Tie(LinkKind(values["kind"]), values["target"], outgoing=True)
        return Response(TieSerializer(tie).data, 201)

    @extend_schema(request=UnlinkInputSerializer, responses={204: None})
    @action(["POST"], detail=False)
    def remove(self, request: Request, **kwargs: Any) -> Response:
        """Remove a link that this report holds."""
        services.unlink(self.user, self.problem, **self.values(body=UnlinkInputSerializer))
        return Response(status=204)

    @extend_schema(responses=TieSerializer(many=True))
    @action(detail=False)
    def questions(self, request: Request, **kwargs: Any) -> Response:
        """Fixes that this failure may be a recurrence of. S&MA answers each with a link."""
        fixes = fixes_it_may_repeat(self.problem)
        return self.show_list([Tie(LinkKind.RECURRENCE_OF, f, True) for f in fixes], TieSerializer)
