from django.urls import path

from praca.projects import people_pages, stand_in_pages, views

urlpatterns = [
    path("edit/", views.edit_project, name="edit_project"),
    path("history/", views.history, name="project_history"),
    path("history/<int:pk>/", views.entry_subject, name="entry_subject"),
    path("members/", views.members, name="members"),
    path("members/new/", views.member_form, name="new_member"),
    path("members/add-many/", people_pages.add_many, name="add_people"),
    path("members/invite-guest/", views.invite_guest, name="invite_guest"),
    path("members/<int:pk>/", views.member_form, name="edit_member"),
    path("members/stand-ins/new/", stand_in_pages.name_stand_in, name="new_stand_in"),
    path("members/stand-ins/<int:pk>/end/", stand_in_pages.end_stand_in, name="end_stand_in"),
    path("items/", views.tree, name="tree"),
    path("items/new/", views.item_form, name="new_item"),
    path("items/<int:pk>/", views.item_form, name="edit_item"),
    path("units/", views.units, name="units"),
    path("units/new/", views.unit_form, name="new_unit"),
    path("units/<int:pk>/", views.unit_form, name="edit_unit"),
]
