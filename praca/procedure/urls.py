from django.urls import path

from praca.exports.urls import list_url
from praca.problems.models import ListEntry
from praca.procedure.status_list import STATUS_LIST
from praca.procedure.views import deadlines, setup, templates

urlpatterns = [
    path("procedure/", setup.procedure, name="procedure"),
    path("procedure/classes/new/", setup.class_form, name="new_report_class"),
    path("procedure/classes/<int:pk>/", setup.class_form, name="report_class"),
    *(
        path(f"procedure/lists/{of}/new/", setup.new_entry, {"field": of}, f"new_list_entry_{of}")
        for of in ListEntry.Of.values
    ),
    path("procedure/list-entries/<int:pk>/", setup.edit_entry, name="edit_list_entry"),
    path("procedure/numbers-and-labels/", setup.terminology, name="terminology"),
    path("procedure/templates/", templates.choose, name="project_templates"),
    path("procedure/templates/apply/", templates.apply, name="apply_template"),
    path("procedure/template.json", templates.save_file, name="save_template"),
    path("deadlines/<int:pk>/", deadlines.record, name="record_deadline"),
    path("procedure/status-list/", deadlines.status_list, name="status_list"),
    list_url(STATUS_LIST),
]
