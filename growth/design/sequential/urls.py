from django.urls import path

from growth.design.sequential import views

urlpatterns = [
    path("campaigns/<slug:key>/sequential/", views.tab, name="sequential_tests"),
    path("campaigns/<slug:key>/sequential/new/", views.new_test, name="new_sequential_test"),
    path("sequential-tests/<int:pk>/", views.one_test, name="sequential_test"),
    path("sequential-tests/<int:pk>/edit/", views.edit_test, name="edit_sequential_test"),
]
