from praca.common import features


class ProcedureConfig(features.FeatureConfig):
    name = "praca.procedure"
