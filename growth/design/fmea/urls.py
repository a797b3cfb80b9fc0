from django.urls import path

from growth.design.fmea.exporting import CRITICAL_ITEMS, MODES
from growth.design.fmea.observed import LISTS
from growth.design.fmea.views import lists, modes
from praca.exports.urls import list_url

_MODE = "fmea/failure-modes/<int:pk>"

urlpatterns = [
    path("fmea/", lists.fmea, name="fmea"),
    *(
        path(f"fmea/{which}/", lists.failures, {"which": which}, f"fmea_{which.replace('-', '_')}")
        for which in LISTS
    ),
    path("fmea/items/<int:pk>/", lists.worksheet, name="worksheet"),
    path("fmea/items/<int:pk>/new/", modes.new_mode, name="new_failure_mode"),
    path("fmea/add-from/<slug:problem>/", modes.add_from_report, name="add_mode_from_report"),
    path(f"{_MODE}/", modes.mode, name="failure_mode"),
    path(f"{_MODE}/edit/", modes.edit, name="edit_failure_mode"),
    path(f"{_MODE}/retire/", modes.retire, name="retire_failure_mode"),
    path(f"{_MODE}/restore/", modes.restore, name="restore_failure_mode"),
    path(f"{_MODE}/accept/", modes.accept, name="accept_critical_item"),
    path(f"{_MODE}/withdraw-acceptance/", modes.withdraw, name="withdraw_critical_item"),
    path("critical-items/", lists.critical_items, name="critical_items"),
    list_url(MODES),
    list_url(CRITICAL_ITEMS),
]
