from django.urls import path

from praca.hardware.views import as_built, installations, labels, lots

urlpatterns = [
    path("units/<int:pk>/as-built/", as_built.as_built_page, name="as_built"),
    path("units/labels/", labels.unit_labels, name="unit_labels"),
    path("units/<int:pk>/label/", labels.unit_labels, name="unit_label"),
    path("lots/", lots.lots, name="lots"),
    path("lots/new/", lots.lot_form, name="new_lot"),
    path("lots/<int:pk>/edit/", lots.lot_form, name="edit_lot"),
    path("lots/labels/", labels.lot_labels, name="lot_labels"),
    path("lots/<int:pk>/label/", labels.lot_labels, name="lot_label"),
    path("units/installations/new/", installations.install, name="install"),
    path("units/installations/<int:pk>/", installations.installation, name="installation"),
    path("units/installations/<int:pk>/remove/", installations.remove, name="remove_installation"),
    path("units/installations/<int:pk>/swap/", installations.swap, name="swap_installation"),
    path(
        "units/installations/<int:pk>/correct/", installations.correct, name="correct_installation"
    ),
    path("units/installations/<int:pk>/void/", installations.void, name="void_installation"),
]
