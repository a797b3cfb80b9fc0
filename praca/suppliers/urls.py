from django.urls import path, re_path

from praca.exports.responses import EXTENSION
from praca.suppliers.views import answers, requests, scorecard, spellings, suppliers

_REQUEST, _FILE = "supplier-requests/<int:pk>", "supplier-files/<int:pk>"
_REPORT = "problems/<slug:number>"

urlpatterns = [
    path("suppliers/", suppliers.supplier_list, name="suppliers"),
    path("suppliers/new/", suppliers.add, name="new_supplier"),
    path("suppliers/<int:pk>/", suppliers.supplier_page, name="supplier"),
    path("suppliers/<int:pk>/edit/", suppliers.edit, name="edit_supplier"),
    path("suppliers/spellings/", spellings.spelling_list, name="supplier_spellings"),
    path("suppliers/spellings/confirm/", spellings.confirm, name="confirm_spellings"),
    path("suppliers/spellings/match/", spellings.match, name="match_spelling"),
    path("suppliers/spellings/<int:pk>/undo/", spellings.undo, name="undo_spelling"),
    path("suppliers/scorecard/", scorecard.scorecard_page, name="supplier_scorecard"),
    re_path(
        rf"^suppliers/scorecard\.{EXTENSION}$", scorecard.scorecard_page, name="scorecard_file"
    ),
    path(f"{_REPORT}/ask-supplier/", requests.raise_request, name="raise_supplier_request"),
    path("suppliers/requests/", requests.request_list, name="supplier_requests"),
    path(f"suppliers/{_REQUEST}/", requests.request_page, name="supplier_request"),
    path(f"suppliers/{_REQUEST}/change/", requests.change, name="change_supplier_request"),
    path(f"suppliers/{_REQUEST}/share/", requests.share, name="share_supplier_request"),
    path(f"suppliers/{_REQUEST}/cancel/", requests.cancel, name="cancel_supplier_request"),
    path(f"suppliers/{_REQUEST}/send-back/", requests.send_back, name="send_answer_back"),
    path(f"suppliers/{_REQUEST}/accept/", requests.accept, name="accept_answer"),
    # `guest_views` answers a guest at these.
    path(f"{_REPORT}/{_REQUEST}/answer/", answers.record_answer, name="supplier_answer"),
    path(f"{_REPORT}/{_REQUEST}/files/new/", answers.attach, name="attach_evidence"),
    path(f"{_REPORT}/{_FILE}/", answers.give_out, name="evidence"),
    path(f"{_REPORT}/{_FILE}/strike/", answers.strike, name="strike_evidence"),
]
