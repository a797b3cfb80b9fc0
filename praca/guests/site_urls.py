from django.urls import path

from praca.guests.views import reading

# A guest who is a member of another project has the members' Home, and this beside it.
urlpatterns = [path("shared/", reading.home, name="shared_with_you")]
