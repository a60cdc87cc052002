"""JJF 1308—2011 医用热力灭菌设备温度计校准规范: the thermometers of steam sterilizers."""

from thermocal.reduction.case import Conditions, Procedure
from thermocal.reduction.standards import PressureGauge, Thermometer
from thermocal.specifications.autoclave.job import Job

PROCEDURE = Procedure(
    name="autoclave",
    package=__name__,
    number="JJF 1308—2011",
    job_type=Job,
    roles={"reference": Thermometer, "pressure": PressureGauge},
    principal=("indication_error", "uniformity", "fluctuation"),
    budgets=("indication_error", "fluctuation", "uniformity", "band", "saturation_difference"),
    conditions=Conditions("5.1", celsius=(10, 30), humidity=(15, 85)),
    standards_clause="5.3",
    method_clause="6.2",
)
