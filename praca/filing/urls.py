from django.urls import include, path

from praca.filing import views

in_project = [
    path("problems/new/", views.file_report, name="new_problem"),
    path("drafts/<int:pk>/", views.file_report, name="draft"),
    path("drafts/<int:pk>/discard/", views.discard, name="discard_draft"),
    path("drafts/attachments/<int:pk>/", views.thumbnail, name="draft_thumbnail"),
]

urlpatterns = [path("projects/<slug:project>/", include(in_project))]
