from django.urls import path

from praca.lessons import views

urlpatterns = [
    path("lessons/", views.lessons, name="lessons"),
    path("lessons/<int:pk>/", views.lesson_page, name="lesson"),
]
