from django.urls import path
from rest_framework.routers import SimpleRouter

from growth.api import routes
from praca.web.api_views import IN_PROJECT, KEY

IN_CAMPAIGN = f"{IN_PROJECT}/campaigns/(?P<campaign>{KEY})"

router = SimpleRouter()
router.register(f"{IN_PROJECT}/campaigns", routes.CampaignRoutes, "api-campaigns")
router.register(f"{IN_CAMPAIGN}/test-types", routes.TestTypeRoutes, "api-test-types")
router.register(f"{IN_CAMPAIGN}/runs", routes.RunRoutes, "api-runs")
router.register(f"{IN_PROJECT}/changes", routes.ChangeRoutes, "api-changes")
router.register(f"{IN_PROJECT}/problems/(?P<problem>{KEY})/costs", routes.CostRoutes, "api-costs")

calculator = routes.CalculatorRoutes.as_view({"post": "calculate"})

urlpatterns = [*router.urls, path("calculators/<slug:name>/", calculator, name="api-calculator")]
