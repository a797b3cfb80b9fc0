from django.urls import path

from praca.search import views

urlpatterns = [
    path("go/", views.go_to, name="go_to"),
    path("search/", views.search, name="search"),
    path("projects/<slug:project>/similar/", views.similar_to_typed, name="similar_to_typed"),
    path("projects/<slug:project>/problems/<slug:number>/similar/", views.similar, name="similar"),
]
