from django.urls import path

from praca.lessons import views
from praca.lessons.permissions import STEPS

urlpatterns = [
    path("problems/<slug:number>/write-lesson/", views.write, name="write_lesson"),
    *(
        path(f"lessons/<int:pk>/{step}/", views.take_step, {"step": step}, name=f"{step}_lesson")
        for step in STEPS
    ),
]
