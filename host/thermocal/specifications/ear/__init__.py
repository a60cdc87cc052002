"""JJG 1164—2019 红外耳温计检定规程: the verification of infrared ear thermometers."""

from thermocal.reduction.case import Conditions, Procedure
from thermocal.reduction.standards import Bath, Blackbody, Readout, Sprt
from thermocal.specifications.ear.job import Job

PROCEDURE = Procedure(
    name="ear",
    package=__name__,
    number="JJG 1164—2019",
    job_type=Job,
    roles={"reference": Sprt, "readout": Readout, "bath": Bath, "blackbody": Blackbody},
    principal=("laboratory_error",),
    budgets=("emissivity_correction",),
    conditions=Conditions("7.1.3", celsius=(18, 28), humidity=(10, 85)),
    standards_clause="7.1",
    method_clause="7.3.5.2",
    valid_months=12,  # 7.5
)
