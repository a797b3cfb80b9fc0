from django.urls import include, path

from growth.design import PARTS

urlpatterns = [path("", include(f"growth.design.{part}.api")) for part in PARTS]
