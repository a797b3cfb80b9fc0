from praca.common import features


class HardwareConfig(features.FeatureConfig):
    name = "praca.hardware"
    journalled = {"hardware.installation": "project", "hardware.lot": "project"}
    transfer_tables = "praca.transfer.hardware_tables"
    api_urls = ("praca.hardware.api",)
