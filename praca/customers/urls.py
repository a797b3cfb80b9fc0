from django.urls import path

from praca.customers import views

_IN_REPORT = "problems/<slug:number>"

urlpatterns = [
    path(f"{_IN_REPORT}/notify-customer/", views.notify, name="notify_customer"),
    path(f"{_IN_REPORT}/ask-customer/", views.ask, name="ask_customer"),
    path(f"{_IN_REPORT}/record-customer-letter/", views.record_letter, name="record_letter"),
    path(f"{_IN_REPORT}/approval-requests/<int:pk>/answer/", views.answer, name="answer_request"),
]
