from django.urls import include, path

urlpatterns = [
    path("calculators/", include("growth.views.calculator_urls")),
    path("", include("growth.exports.urls")),
]
