from django.urls import path

from growth.design.prediction import views

urlpatterns = [
    path("design/", views.comparison, name="design"),
    path("design/<slug:item>/", views.item_design, name="item_design"),
    path("design/<slug:item>/edit/", views.edit_design, name="edit_design"),
    path("block-diagram/", views.item_design, name="block_diagram"),
]
