from praca.common import features


class GuestsConfig(features.FeatureConfig):
    name = "praca.guests"
