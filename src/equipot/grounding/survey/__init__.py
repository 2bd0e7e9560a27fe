"""A two-layer soil from the readings of a Wenner survey."""

from equipot.grounding.survey.fit import SoilFit, fit_soil
from equipot.grounding.survey.readings import Readings, read_readings

__all__ = ["Readings", "SoilFit", "fit_soil", "read_readings"]
