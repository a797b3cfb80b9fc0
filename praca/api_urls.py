from django.urls import include, path, re_path
from rest_framework.routers import SimpleRouter

from praca.accounts.api import UserRoutes
from praca.accounts.own_api import OwnAccountRoutes, TokenRoutes
from praca.codes.api import CodeRoutes
from praca.problems.api import board, links, problems, rows, setup
from praca.projects import api as projects
from praca.web import api_docs
from praca.web.api_views import IN_PROJECT, IN_REPORT

AROUND_REPORTS = (
    "attachments",
    "discrepancies",
    "exports",
    "imports",
    "lists",
    "notices",
    "printing",
    "search",
    "tracing",
    "webhooks",
)

router = SimpleRouter()
for prefix, routes in {
    "users": UserRoutes,
    "tokens": TokenRoutes,
    "waiting": problems.WaitingRoutes,
    "projects": projects.ProjectRoutes,
    f"{IN_PROJECT}/members": projects.MemberRoutes,
    f"{IN_PROJECT}/stand-ins": projects.StandInRoutes,
    f"{IN_PROJECT}/extra-fields": setup.ExtraFieldRoutes,
    f"{IN_PROJECT}/meetings": board.MeetingRoutes,
    f"{IN_PROJECT}/waivers": board.WaiverRoutes,
    f"{IN_PROJECT}/items": projects.ItemRoutes,
    f"{IN_PROJECT}/units": projects.UnitRoutes,
    f"{IN_PROJECT}/codes": CodeRoutes,
    f"{IN_PROJECT}/drafts": problems.DraftRoutes,
    f"{IN_PROJECT}/problems": problems.ProblemRoutes,
    f"{IN_REPORT}/actions": rows.ActionRoutes,
    f"{IN_REPORT}/parts": rows.PartRoutes,
    f"{IN_REPORT}/damage-effects": rows.DamageEffectRoutes,
    f"{IN_REPORT}/comments": rows.CommentRoutes,
    f"{IN_REPORT}/dissents": rows.DissentRoutes,
    f"{IN_REPORT}/links": links.LinkRoutes,
}.items():
    router.register(prefix, routes, basename=f"api-{prefix.rpartition('/')[2]}")

workflow = problems.WorkflowRoutes.as_view({"get": "retrieve", "post": "update_rule"})
risk_rule = setup.RiskRuleRoutes.as_view({"get": "retrieve", "post": "update_rule"})

urlpatterns = [
    path("schema/", api_docs.SchemaView.as_view(), name="api-schema"),
    path("docs/", api_docs.reference, name="api-docs"),
    path("me/", OwnAccountRoutes.as_view({"get": "retrieve"}), name="api-me"),
    path(
        "me/password/", OwnAccountRoutes.as_view({"post": "change_password"}), name="api-password"
    ),
    path("problems/", problems.AllProblemRoutes.as_view({"get": "list"}), name="api-all-problems"),
    re_path(f"^{IN_PROJECT}/workflow/$", workflow, name="api-workflow"),
    re_path(f"^{IN_PROJECT}/risk-rule/$", risk_rule, name="api-risk-rule"),
    *(path("", include(f"praca.{app}.api")) for app in AROUND_REPORTS),
    path("", include("praca.operations.api")),
    path("", include("praca.transfer.api")),
    *router.urls,
    path("", include("growth.design.api")),
    path("", include("growth.api.urls")),
    path("", include("growth.exports.api")),
    path("", include("growth.status.api.urls")),
]
