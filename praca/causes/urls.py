from django.urls import include, path

from praca.causes import views

on_report = [
    path("", views.causes, name="causes"),
    path("new/", views.add, name="add_causes"),
    path("fishbone/", views.start_fishbone, name="start_fishbone"),
    path("<int:pk>/", views.edit, name="edit_cause"),
    path("<int:pk>/change/", views.quick_change, name="change_cause"),
    path("<int:pk>/strike/", views.strike, name="strike_cause"),
    path("<int:pk>/add-action/", views.add_action, name="add_action_for_cause"),
]

urlpatterns = [path("problems/<slug:number>/causes/", include(on_report))]
