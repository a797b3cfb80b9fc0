from django.urls import include, path

from praca.meetings import views

on_meeting = [
    path("pack.pdf", views.pack, name="meeting_pack"),
    path("minutes.pdf", views.minutes, name="meeting_minutes"),
    path("papers/new/", views.attach, name="attach_to_meeting"),
    path("papers/<int:pk>/", views.give_out, name="meeting_file"),
    path("papers/<int:pk>/strike/", views.strike, name="strike_meeting_file"),
]

urlpatterns = [path("board/<int:number>/", include(on_meeting))]
