from allauth.account import views as allauth
from django.urls import path

from praca.accounts import views

urlpatterns = [
    path("login/", allauth.login, name="account_login"),
    path("logout/", allauth.logout, name="account_logout"),
    path("inactive/", allauth.account_inactive, name="account_inactive"),
    path("password/", allauth.password_change, name="account_change_password"),
    path("", views.accounts, name="accounts"),
    path("new/", views.new_account, name="new_account"),
    path("<int:pk>/", views.edit_account, name="edit_account"),
]
