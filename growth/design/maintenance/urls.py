from django.urls import path

from growth.design.maintenance import views

_TASKS = "maintainability/preventive-tasks"

urlpatterns = [
    path("maintainability/", views.maintainability, name="maintainability"),
    path("maintainability/items/<int:pk>/", views.item, name="item_maintainability"),
    path(f"{_TASKS}/new/", views.task_form, name="new_preventive_task"),
    path(f"{_TASKS}/<int:pk>/", views.task, name="preventive_task"),
    path(f"{_TASKS}/<int:pk>/edit/", views.task_form, name="edit_preventive_task"),
    path("downtime/new/<slug:number>/", views.record_downtime, name="record_downtime"),
    path("downtime/<int:pk>/edit/", views.edit_downtime, name="edit_downtime"),
    path("downtime/<int:pk>/remove/", views.remove_downtime, name="remove_downtime"),
]
