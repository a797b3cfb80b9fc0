from django.urls import path

from praca.projects.decorators import project_page
from praca.tracing import views

urlpatterns = [
    path("trace/", views.trace, name="trace"),
    path("projects/<slug:project>/trace/", project_page(views.trace), name="trace"),
    path("projects/<slug:project>/units/<int:pk>/overview/", views.unit, name="unit"),
    path("projects/<slug:project>/lots/<int:pk>/", views.lot, name="lot"),
]
