from django.urls import include, path

from praca.imports import views
from praca.imports.undo import views as undo_views

in_project = [
    path("imports/", views.imports, name="imports"),
    path("imports/<int:number>/", views.one_import, name="import"),
    path("imports/<int:number>/accept/", views.accept, name="accept_fixes"),
    path("imports/<int:number>/undo/", undo_views.undo, name="undo_import"),
    path("imports/<int:number>/undo/approve/", undo_views.approve, name="approve_undo"),
    path("imports/<int:number>/undo/decline/", undo_views.decline, name="decline_undo"),
    path("imports/<int:number>/undo/withdraw/", undo_views.withdraw, name="withdraw_undo"),
    path("import-mappings/<int:pk>/delete/", views.delete_mapping, name="delete_mapping"),
    path("uploads/new/", views.new_upload, name="new_upload"),
    path("uploads/<int:pk>/", views.upload, name="upload"),
    path("uploads/<int:pk>/faults/", views.faults, name="upload_faults"),
    path("uploads/<int:pk>/discard/", views.discard, name="discard_upload"),
    path("uploads/<int:pk>/save-mapping/", views.save_mapping, name="save_mapping"),
]

urlpatterns = [path("projects/<slug:project>/", include(in_project))]
