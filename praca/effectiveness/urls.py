from django.urls import path

from praca.effectiveness import views

urlpatterns = [
    path("actions/effectiveness-checks/", views.check_list, name="effectiveness_checks"),
    path("actions/effectiveness-checks/<int:pk>/", views.check_page, name="effectiveness_check"),
    path("actions/effectiveness-checks/<int:pk>/change/", views.change, name="change_check"),
    path("actions/effectiveness-checks/<int:pk>/cancel/", views.cancel, name="cancel_check"),
    path("actions/effectiveness-checks/<int:pk>/sign/", views.sign, name="sign_check"),
    path("problems/<slug:number>/plan-check/", views.plan, name="plan_check"),
]
