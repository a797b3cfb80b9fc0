from django.urls import path

from praca.projects import views

urlpatterns = [
    path("edit/", views.edit_project, name="edit_project"),
    path("history/", views.history, name="project_history"),
    path("history/<int:pk>/", views.entry_subject, name="entry_subject"),
    path("members/", views.members, name="members"),
    path("members/new/", views.member_form, name="new_member"),
    path("members/<int:pk>/", views.member_form, name="edit_member"),
    path("items/", views.tree, name="tree"),
    path("items/new/", views.item_form, name="new_item"),
    path("items/<int:pk>/", views.item_form, name="edit_item"),
    path("units/", views.units, name="units"),
    path("units/new/", views.unit_form, name="new_unit"),
    path("units/<int:pk>/", views.unit_form, name="edit_unit"),
]
