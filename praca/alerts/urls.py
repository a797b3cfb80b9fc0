from django.urls import path

from praca.alerts import views
from praca.alerts.exports import ALERTS
from praca.exports.urls import list_url

urlpatterns = [
    path("alerts/", views.alert_list, name="alerts"),
    path("alerts/new/", views.new_alert, name="new_alert"),
    path("alerts/<int:pk>/", views.alert_page, name="alert"),
    path("alerts/<int:pk>/revise/", views.revise, name="alert_revise"),
    path("alerts/<int:pk>/respond/", views.respond, name="alert_respond"),
    path("alerts/<int:pk>/pdf/", views.alert_pdf, name="alert_pdf"),
    list_url(ALERTS),
]
