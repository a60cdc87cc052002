"""JJF(黑) 冷链温度记录仪校准规范 (draft): digital cold-chain temperature loggers, (−50~70) °C."""

from thermocal.reduction.case import Conditions, Procedure
from thermocal.reduction.standards import Bath, Readout, Sprt
from thermocal.specifications.cold_chain.job import Job

PROCEDURE = Procedure(
    name="logger",
    package=__name__,
    number=None,
    job_type=Job,
    roles={"reference": Sprt, "readout": Readout, "bath": Bath},
    principal=("indication_error", "response_time"),
    budgets=("indication_error", "response_time"),
    conditions=Conditions("6.1", celsius=(15, 35), humidity=(0, 85)),
    standards_clause="6.2",
    method_clause="7.2",
)
