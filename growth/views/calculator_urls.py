from django.urls import path

from growth.views import calculators

urlpatterns = [
    path("", calculators.calculators, name="calculators"),
    path("<slug:name>/", calculators.calculator, name="calculator"),
]
