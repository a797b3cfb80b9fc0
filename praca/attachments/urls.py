from django.urls import include, path

from praca.attachments import photos, views

on_report = [
    path("new/", views.attach, name="attach"),
    path("addendum/", views.attach, {"step": "add_addendum"}, name="add_addendum"),
    path("<int:pk>/", views.give_out, name="attachment"),
    path("<int:pk>/thumbnail/", views.give_out, {"side": photos.THUMBNAIL}, name="thumbnail"),
    path("<int:pk>/photo/", views.give_out, {"side": photos.LARGE}, name="photo"),
    path("<int:pk>/strike/", views.strike, name="strike_attachment"),
]

urlpatterns = [
    path("projects/<slug:project>/problems/<slug:number>/attachments/", include(on_report))
]
