from django.urls import include, path

from growth.design import PARTS

urlpatterns = [path("", include(f"growth.design.{part}.urls")) for part in PARTS]
