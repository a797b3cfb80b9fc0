from django.urls import re_path
from rest_framework.routers import SimpleRouter

from praca.problems.api import board, links, problems, rows, setup
from praca.projects.viewsets import IN_PROJECT, IN_REPORT

router = SimpleRouter()
router.register("waiting", problems.WaitingRoutes, "api-waiting")
router.register(f"{IN_PROJECT}/extra-fields", setup.ExtraFieldRoutes, "api-extra-fields")
router.register(f"{IN_PROJECT}/meetings", board.MeetingRoutes, "api-meetings")
router.register(f"{IN_PROJECT}/waivers", board.WaiverRoutes, "api-waivers")
router.register(f"{IN_PROJECT}/drafts", problems.DraftRoutes, "api-drafts")
router.register(f"{IN_REPORT}/actions", rows.ActionRoutes, "api-actions")
router.register(f"{IN_REPORT}/parts", rows.PartRoutes, "api-parts")
router.register(f"{IN_REPORT}/damage-effects", rows.DamageEffectRoutes, "api-damage-effects")
router.register(f"{IN_REPORT}/comments", rows.CommentRoutes, "api-comments")
router.register(f"{IN_REPORT}/dissents", rows.DissentRoutes, "api-dissents")
router.register(f"{IN_REPORT}/links", links.LinkRoutes, "api-links")

workflow = problems.WorkflowRoutes.as_view({"get": "retrieve", "post": "update_rule"})
risk_rule = setup.RiskRuleRoutes.as_view({"get": "retrieve", "post": "update_rule"})

urlpatterns = [
    re_path(f"^{IN_PROJECT}/workflow/$", workflow, name="api-workflow"),
    re_path(f"^{IN_PROJECT}/risk-rule/$", risk_rule, name="api-risk-rule"),
    *router.urls,
]
