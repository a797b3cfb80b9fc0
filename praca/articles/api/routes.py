"""Article lines, whose ETag is their report's, and the decisions signed about them."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.articles import selectors, services
from praca.articles.api import serializers
from praca.articles.filters import ArticleFilter
from praca.articles.models import ArticleDecision, ArticleLine
from praca.articles.permissions import VERBS
from praca.articles.workflow import STEPS
from praca.hardware.structure import among
from praca.problems.api.serializers import SignInputSerializer
from praca.problems.models import Problem
from praca.problems.selectors import problem_for
from praca.projects.access import require_role
from praca.projects.roles import REPORTERS
from praca.projects.viewsets import IN_PROJECT, IN_REPORT, InProjectRecordViewSet
from praca.web.api.input import ReasonInputSerializer
from praca.web.api.viewsets import DIGITS


class ProjectArticleViewSet(InProjectRecordViewSet):
    serializer_class = serializers.ArticleLineSerializer
    filterset_class = ArticleFilter
    queryset = ArticleLine.objects.none()
    lookup_value_regex = DIGITS

    def get_queryset(self) -> QuerySet[ArticleLine]:
        return selectors.in_full(self.project.article_lines.all())

    def version_of(self, row: ArticleLine) -> int:
        return row.problem.version


def _route(name: str, body: Any, handler: Any, about: str, **options: Any) -> Any:
    """A POST that gives the parsed `body` to the service of this name."""

    def take(self: Any, request: Request, **kwargs: Any) -> Any:
        return handler(self, name, body)

    take.__name__, take.__doc__ = name, about
    answer = options.pop("responses")
    route = action(["POST"], url_path=name.replace("_", "-"), **options)(take)
    return extend_schema(request=body, responses=answer)(route)


def _on_lines(name: str, body: Any) -> Any:
    def take(view: "ArticleViewSet", name: str, body: Any) -> Response:
        seen, values = view.seen, view.values(body=body)
        made = getattr(services, name)(view.user, view.problem, seen, **values)
        ids = [line.pk for line in made] if name == "split" else values["lines"]
        return view.show_lines(ids, made if isinstance(made, ArticleDecision) else None)

    about = f"{STEPS[name].label}: for {STEPS[name].takes}. If-Match is the report’s."
    answer = serializers.ArticleStepSerializer
    return _route(name, body, take, about, detail=False, responses=answer)


def _adding(name: str, service: Any, body: Any, about: str) -> Any:
    def take(view: "ArticleViewSet", name: str, body: Any) -> Response:
        lines = service(view.user, view.problem, **view.values(body=body))
        return view.show_lines([line.pk for line in lines], status=201)

    answer = {201: serializers.ArticleStepSerializer}
    return _route(name, body, take, about, detail=False, responses=answer)


class ArticleViewSet(ProjectArticleViewSet):
    write_roles = REPORTERS
    versioned = tuple(STEPS)
    signed = tuple(name for name, step in STEPS.items() if step.signs)
    problem: Problem

    def check_access(self, request: Request, **kwargs: Any) -> None:
        super().check_access(request, **kwargs)
        self.problem = problem_for(self.user, self.project, kwargs["problem"])
        if self.action in STEPS:
            require_role(self.roles, STEPS[self.action].roles)

    def get_queryset(self) -> QuerySet[ArticleLine]:
        return super().get_queryset().filter(problem=self.problem)

    def show_lines(
        self, ids: list[int], decision: ArticleDecision | None = None, status: int = 200
    ) -> Response:
        lines = list(self.get_queryset().filter(among("pk", ids)))
        shown = self.serializer_class(lines, many=True, context=self.get_serializer_context())
        body = {"lines": shown.data, "decision": decision and decision.pk}
        return Response(body, status, headers={"ETag": f'"{self.version_of(lines[0])}"'})

    @extend_schema(request=serializers.ArticleLineInputSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        """List a unit, or a quantity from a lot, as suspect."""
        values = self.values(body=serializers.ArticleLineInputSerializer)
        reason = values.pop("reason", "")
        return self.show(services.add_lines(self.user, self.problem, [values], reason)[0], 201)

    add_own = _adding(
        "add_own",
        services.add_own_article,
        serializers.OwnArticleInputSerializer,
        "List the unit, or the lot and quantity, that the report was filed against.",
    )
    add_sisters = _adding(
        "add_sisters",
        services.add_sisters,
        serializers.SistersInputSerializer,
        "List the item’s units that meet every criterion given.",
    )
    clear = _on_lines("clear", serializers.SignedLinesInputSerializer)
    propose = _on_lines("propose", serializers.ProposalInputSerializer)
    record_work = _on_lines("record_work", serializers.WorkInputSerializer)
    reinspect = _on_lines("reinspect", serializers.SignedLinesInputSerializer)
    hold = _on_lines("hold", serializers.HoldInputSerializer)
    lift_hold = _on_lines("lift_hold", serializers.SignedLinesInputSerializer)
    release = _on_lines("release", serializers.ArticleReleaseInputSerializer)
    split = _on_lines("split", serializers.SplitInputSerializer)
    set_costs = _on_lines("set_costs", serializers.CostsInputSerializer)
    take_back = _on_lines("take_back", serializers.LinesReasonInputSerializer)
    undo_scrap = _on_lines("undo_scrap", serializers.SignedLinesInputSerializer)
    strike_out = _on_lines("strike_out", serializers.LinesReasonInputSerializer)


def _on_decision(name: str, body: Any, about: str) -> Any:
    def take(view: "ArticleDecisionViewSet", name: str, body: Any) -> Response:
        row, seen = view.get_object(), view.seen
        return view.show(getattr(services, name)(view.user, row, seen, **view.values(body=body)))

    answer = serializers.ArticleDecisionSerializer
    return _route(name, body, take, about, detail=True, responses=answer)


class ArticleDecisionViewSet(InProjectRecordViewSet):
    serializer_class = serializers.ArticleDecisionSerializer
    queryset = ArticleDecision.objects.none()
    lookup_value_regex = DIGITS
    versioned = tuple(VERBS)
    signed = ("sign", "decide")

    def check_access(self, request: Request, **kwargs: Any) -> None:
        super().check_access(request, **kwargs)
        if self.action in VERBS:
            require_role(self.roles, VERBS[self.action])

    def get_queryset(self) -> QuerySet[ArticleDecision]:
        return selectors.decisions_in_full(self.project.article_decisions.all())

    sign = _on_decision("sign", SignInputSerializer, "Fill one slot of a proposed disposition.")
    put_before_board = _on_decision(
        "put_before_board", serializers.MeetingNumberInputSerializer, "Add it to an agenda."
    )
    vote = _on_decision("vote", serializers.ArticleVoteInputSerializer, "Cast or change a vote.")
    decide = _on_decision("decide", serializers.RulingInputSerializer, "Sign the board’s decision.")
    withdraw = _on_decision("withdraw", ReasonInputSerializer, "Decline it, or take it back.")


router = SimpleRouter()
router.register(f"{IN_PROJECT}/articles", ProjectArticleViewSet, "api-project-articles")
router.register(f"{IN_REPORT}/articles", ArticleViewSet, "api-articles")
router.register(f"{IN_PROJECT}/article-decisions", ArticleDecisionViewSet, "api-article-decisions")
urlpatterns = router.urls
