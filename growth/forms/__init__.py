from growth.forms.campaigns import CampaignForm, FaultClassForm, NewCampaignForm, TestTypeForm
from growth.forms.records import NewRunForm, RunForm

__all__ = [
    "CampaignForm",
    "FaultClassForm",
    "NewCampaignForm",
    "NewRunForm",
    "RunForm",
    "TestTypeForm",
]
