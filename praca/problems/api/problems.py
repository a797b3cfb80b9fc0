"""Reports, drafts and the steps that move them."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from praca.problems import selectors, services, workflow
from praca.problems.api import serializers
from praca.problems.models import Problem
from praca.problems.permissions import ReportPermissions
from praca.problems.queues import waiting_rows
from praca.problems.services.rules import RULE_KEEPERS
from praca.projects.api import UnitWarningViewSet
from praca.projects.roles import CONTRIBUTORS, REPORTERS
from praca.projects.unit_items import unit_warnings
from praca.projects.viewsets import InProjectReadViewSet, InProjectRecordViewSet, InProjectViewSet
from praca.web.api.input import InputSerializer, ReasonInputSerializer
from praca.web.api.viewsets import DIGITS
from praca.web.api.warnings import with_warnings

_STEP_BODIES: dict[str, Any] = {
    "send_to_review": None,
    "raise_class": serializers.ClassInputSerializer,
    "lower_class": serializers.SignedClassInputSerializer,
    "sign": serializers.SignInputSerializer,
    "vote": serializers.VoteSerializer,
    "decide_board": serializers.DecisionInputSerializer,
    "defer_board": ReasonInputSerializer,
    "assign": serializers.AssignmentInputSerializer,
    "verify": serializers.VerificationSerializer,
    "reject": serializers.ReturnInputSerializer,
    "reopen": serializers.ReturnInputSerializer,
    "void": serializers.SignedReasonInputSerializer,
    "rule_not_relevant": serializers.SignedReasonInputSerializer,
    "rule_relevant": ReasonInputSerializer,
}


def _step_route(name: str) -> Callable[..., Response]:
    """The route that takes one step of the workflow table, through the service of that name."""
    step, body = workflow.STEPS[name], _STEP_BODIES[name]

    def route(self: "BaseProblemViewSet", request: Request, **kwargs: Any) -> Response:
        problem = selectors.problem_for(self.user, self.project, kwargs["problem"])
        ReportPermissions(problem, self.user, self.roles).require_role(name)
        service = getattr(services, name)
        return self.show(
            service(self.user, problem, self.seen, **self.values(body=body or InputSerializer))
        )

    route.__name__ = name
    route.__doc__ = f"{step.label}. Who may: {step.who}. Needs: {step.needs or 'nothing more'}."
    routed = action(["POST"], detail=True, url_path=name.replace("_", "-"))(route)
    return extend_schema(request=body)(routed)


# `praca.lists` adds the filtered list, and gives these routes their address.
class BaseProblemViewSet(UnitWarningViewSet, InProjectRecordViewSet):
    serializer_class = serializers.ProblemSerializer
    queryset = Problem.objects.none()
    lookup_field, lookup_url_kwarg = "number", "problem"
    write_roles = CONTRIBUTORS
    open_to_reporters = ("create", "partial_update")
    versioned = ("partial_update", *_STEP_BODIES)
    signed = tuple(name for name in _STEP_BODIES if workflow.STEPS[name].signed)

    def get_queryset(self) -> QuerySet[Problem]:
        return Problem.objects.visible_to(self.user).submitted().filter(project=self.project)

    @extend_schema(request=serializers.FilingInputSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        """File and submit a report."""
        values = self.values(body=serializers.FilingInputSerializer)
        return self.show_saved(services.file_problem(self.user, self.project, **values), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        """Edit fields of sections A to E."""
        problem = self.get_object()
        return self.show_saved(services.edit(self.user, problem, self.seen, **self.values(problem)))

    send_to_review = _step_route("send_to_review")
    raise_class = _step_route("raise_class")
    lower_class = _step_route("lower_class")
    sign = _step_route("sign")
    vote = _step_route("vote")
    decide_board = _step_route("decide_board")
    defer_board = _step_route("defer_board")
    assign = _step_route("assign")
    verify = _step_route("verify")
    reject = _step_route("reject")
    reopen = _step_route("reopen")
    void = _step_route("void")
    rule_not_relevant = _step_route("rule_not_relevant")
    rule_relevant = _step_route("rule_relevant")


class DraftViewSet(UnitWarningViewSet, InProjectReadViewSet):
    """Your own reports that are not yet submitted."""

    serializer_class = serializers.DraftSerializer
    queryset = Problem.objects.none()
    lookup_value_regex = DIGITS
    write_roles = REPORTERS
    versioned = ("partial_update", "destroy", "submit")

    def get_queryset(self) -> QuerySet[Problem]:
        return selectors.drafts_of(self.user, self.project).select_related("item", "unit__item")

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show_saved(services.save_draft(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        draft = self.get_object()
        seen, values = self.seen, self.values(draft)
        return self.show_saved(services.save_draft(self.user, self.project, draft, seen, **values))

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        services.discard_draft(self.user, self.get_object(), self.seen)
        return Response(status=204)

    @extend_schema(request=None, responses=serializers.ProblemSerializer)
    @action(["POST"], detail=True)
    def submit(self, request: Request, **kwargs: Any) -> Response:
        draft = self.get_object()
        problem = services.submit(self.user, draft, self.seen, **self.values(body=InputSerializer))
        data = serializers.ProblemSerializer(problem, context=self.get_serializer_context()).data
        response = Response(data, headers={"ETag": f'"{problem.version}"'})
        return with_warnings(response, unit_warnings(problem.unit, problem.item))


class WorkflowViewSet(InProjectViewSet):
    write_roles = RULE_KEEPERS
    serializer_class = serializers.WorkflowSerializer

    @extend_schema(responses=serializers.WorkflowSerializer)
    def retrieve(self, request: Request, **kwargs: Any) -> Response:
        """The steps, and who signs in this project."""
        table = {"steps": workflow.STEPS.values(), "signers": workflow.signing_rules(self.project)}
        return Response(serializers.WorkflowSerializer(table).data)

    @extend_schema(
        request=serializers.RuleInputSerializer, responses=serializers.WorkflowSerializer
    )
    def update_rule(self, request: Request, **kwargs: Any) -> Response:
        """Choose who signs one step."""
        services.set_signing_rule(
            self.user, self.project, **self.values(body=serializers.RuleInputSerializer)
        )
        return self.retrieve(request)


class WaitingViewSet(InProjectViewSet):
    serializer_class = serializers.WaitingSerializer
    filter_backends = ()

    def list(self, request: Request) -> Response:
        """The reports and board meetings that wait for you, as on the home page."""
        return self.show_list(waiting_rows(self.user), serializers.WaitingSerializer)
