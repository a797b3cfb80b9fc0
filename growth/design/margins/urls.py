from django.urls import path

from growth.design.margins import views

urlpatterns = [
    path("margins/", views.margins, name="margins"),
    path("margins/new/", views.margin_form, name="new_margin"),
    path("margins/<int:pk>/", views.margin, name="margin"),
    path("margins/<int:pk>/edit/", views.margin_form, name="edit_margin"),
]
