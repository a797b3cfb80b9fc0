from django.db.models import Q

from praca.common import features
from praca.common.features import MenuItem


class CodesConfig(features.FeatureConfig):
    name = "praca.codes"
    journalled = {"codes.defectcode": "project", "codes.retirement": "project"}
    # The standard codes are compared with their source.
    never_entered = {"codes.defectcode": Q(project=None)}
    exported_rows = {"codes.defectcode": "praca.codes.models.offered_in"}
    exported_as = {"codes.defectcode": ("code",)}
    menu_items = (MenuItem("settings", "codes", "Defect codes", 40),)
    project_urls = ("praca.codes.urls",)
    api_urls = ("praca.codes.api",)
