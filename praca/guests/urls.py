from django.urls import include, path

from praca.guests.views import sharing

on_report = [
    path("shares/new/", sharing.new_share, name="new_share"),
    path("shares/<int:pk>/", sharing.change_share, name="change_share"),
    path("shares/<int:pk>/end/", sharing.end_share, name="end_share"),
    path("shares/<int:pk>/preview/", sharing.preview, name="preview_share"),
    path("shares/<int:pk>/pdf/", sharing.preview_pdf, name="share_pdf"),
    path("shared-comments/new/", sharing.write_to_guests, name="write_to_guests"),
    path("shared-comments/<int:pk>/readers/", sharing.choose_readers, name="choose_readers"),
    path("comment-files/<int:pk>/", sharing.comment_file, name="comment_file"),
]

urlpatterns = [path("problems/<slug:number>/", include(on_report))]
