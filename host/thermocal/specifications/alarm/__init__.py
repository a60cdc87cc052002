"""JJF(津) 医用温度报警器在线校准规范 (draft): medical temperature alarms, (−30~50) °C."""

from thermocal.reduction.case import Conditions, Procedure
from thermocal.reduction.standards import Bath, Readout, Sprt, Thermometer
from thermocal.specifications.alarm.job import Job

PROCEDURE = Procedure(
    name="alarm",
    package=__name__,
    number=None,
    job_type=Job,
    roles={"reference": Sprt, "readout": Readout, "bath": Bath, "transfer": Thermometer},
    principal=("indication_error", "alarm_point_deviation"),
    budgets=("indication_error", "alarm_point_deviation", "switching_differential"),
    conditions=Conditions("6.1", celsius=(15, 30), humidity=(0, 85)),
    standards_clause="6.2",
    method_clause="7.2",
)
