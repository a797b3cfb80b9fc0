from praca.common import features


class CustomersConfig(features.FeatureConfig):
    name = "praca.customers"
