from django.urls import path

from praca.actions.exports import ACTIONS
from praca.actions.views.register import all_actions
from praca.exports.urls import list_url
from praca.exports.views import export_list

urlpatterns = [path("actions/", all_actions, name="all_actions"), list_url(ACTIONS, export_list)]
