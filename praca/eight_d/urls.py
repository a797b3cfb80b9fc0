from django.urls import path

from praca.eight_d.views import eight_d

urlpatterns = [path("problems/<slug:number>/8d.pdf", eight_d, name="eight_d")]
