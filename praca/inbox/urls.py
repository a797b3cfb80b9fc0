from django.urls import path

from praca.inbox import views

urlpatterns = [
    path("sign/", views.read_next, name="sign_several"),
    path("sign/confirm/", views.confirm, name="confirm_signatures"),
    path("sign/result/", views.result, name="signing_result"),
]
