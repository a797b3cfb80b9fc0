from django.urls import path

from praca.management_report.files import EXTENSIONS
from praca.management_report.views import management_report

urlpatterns = [
    path("management-report/", management_report, name="management_report"),
    *(
        path(
            f"management-report.{each}",
            management_report,
            {"extension": each},
            f"management_report_{each}",
        )
        for each in EXTENSIONS
    ),
]
