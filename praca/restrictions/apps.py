from praca.common import features


class RestrictionsConfig(features.FeatureConfig):
    name = "praca.restrictions"
