from django.urls import path

from praca.operations import views

urlpatterns = [
    path("readyz", views.ready, name="ready"),
    path("jobs/", views.jobs_page, name="jobs"),
    path("jobs/retry/", views.retry, name="retry_job"),
]
