from django.urls import path
from rest_framework.routers import SimpleRouter

from praca.accounts.api.own_account import OwnAccountViewSet, TokenViewSet
from praca.accounts.api.users import UserViewSet

router = SimpleRouter()
router.register("users", UserViewSet, "api-users")
router.register("tokens", TokenViewSet, "api-tokens")

urlpatterns = [
    path("me/", OwnAccountViewSet.as_view({"get": "retrieve"}), name="api-me"),
    path(
        "me/password/", OwnAccountViewSet.as_view({"post": "change_password"}), name="api-password"
    ),
    *router.urls,
]
