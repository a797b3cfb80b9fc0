from django.urls import re_path
from rest_framework.routers import SimpleRouter

from praca.problems.api import actions, board, links, problems, rows, setup
from praca.projects.viewsets import IN_PROJECT, IN_REPORT

router = SimpleRouter()
router.register("waiting", problems.WaitingViewSet, "api-waiting")
router.register(f"{IN_PROJECT}/extra-fields", setup.ExtraFieldViewSet, "api-extra-fields")
router.register(f"{IN_PROJECT}/meetings", board.MeetingViewSet, "api-meetings")
router.register(f"{IN_PROJECT}/waivers", board.WaiverViewSet, "api-waivers")
router.register(f"{IN_PROJECT}/drafts", problems.DraftViewSet, "api-drafts")
router.register(f"{IN_REPORT}/actions", actions.ActionViewSet, "api-actions")
router.register(f"{IN_REPORT}/parts", rows.PartViewSet, "api-parts")
router.register(f"{IN_REPORT}/damage-effects", rows.DamageEffectViewSet, "api-damage-effects")
router.register(f"{IN_REPORT}/comments", rows.CommentViewSet, "api-comments")
router.register(f"{IN_REPORT}/dissents", rows.DissentViewSet, "api-dissents")
router.register(f"{IN_REPORT}/links", links.LinkViewSet, "api-links")

workflow = problems.WorkflowViewSet.as_view({"get": "retrieve", "post": "update_rule"})
risk_rule = setup.RiskRuleViewSet.as_view({"get": "retrieve", "post": "update_rule"})

urlpatterns = [
    re_path(f"^{IN_PROJECT}/workflow/$", workflow, name="api-workflow"),
    re_path(f"^{IN_PROJECT}/risk-rule/$", risk_rule, name="api-risk-rule"),
    *router.urls,
]
