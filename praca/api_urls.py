from django.urls import path

from praca.web.api import docs
from praca.web.urls import included

urlpatterns = [
    path("schema/", docs.SchemaView.as_view(), name="api-schema"),
    path("docs/", docs.reference, name="api-docs"),
    *included("api_urls"),
]
