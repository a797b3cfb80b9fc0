from praca.common import features


class SuppliersConfig(features.FeatureConfig):
    name = "praca.suppliers"
