from django.urls import path
from rest_framework.routers import SimpleRouter

from praca.accounts.api.own_account import OwnAccountRoutes, TokenRoutes
from praca.accounts.api.users import UserRoutes

router = SimpleRouter()
router.register("users", UserRoutes, "api-users")
router.register("tokens", TokenRoutes, "api-tokens")

urlpatterns = [
    path("me/", OwnAccountRoutes.as_view({"get": "retrieve"}), name="api-me"),
    path(
        "me/password/", OwnAccountRoutes.as_view({"post": "change_password"}), name="api-password"
    ),
    *router.urls,
]
