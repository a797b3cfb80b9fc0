from django.urls import path

from praca.codes import views

urlpatterns = [
    path("codes/", views.codes, name="codes"),
    path("codes/new/", views.new_code, name="new_code"),
    path("codes/<int:pk>/retire/", views.set_retired, {"retired": True}, name="retire_code"),
    path("codes/<int:pk>/restore/", views.set_retired, {"retired": False}, name="restore_code"),
]
