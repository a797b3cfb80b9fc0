from django.urls import path

from praca.restrictions import views

urlpatterns = [
    path("restricted/", views.restricted_reports, name="restricted_reports"),
    path("access-groups/new/", views.group_form, name="new_access_group"),
    path("access-groups/<int:pk>/edit/", views.group_form, name="edit_access_group"),
    path("problems/<slug:number>/restrict/", views.restrict, name="restrict_report"),
]
