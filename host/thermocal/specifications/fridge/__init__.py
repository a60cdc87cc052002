"""JJF(赣) 食品与医用冷藏箱温度参数校准规范 (draft): food and medical refrigerators, (2~8) °C."""

from thermocal.reduction.case import Conditions, Procedure
from thermocal.reduction.standards import Thermometer
from thermocal.specifications.fridge.job import CLAUSE, Job

_QUANTITIES = ("upper_deviation", "lower_deviation", "uniformity", "fluctuation", "display_error")

PROCEDURE = Procedure(
    name="fridge",
    package=__name__,
    number=None,
    job_type=Job,
    roles={"reference": Thermometer},
    principal=_QUANTITIES,
    budgets=_QUANTITIES,
    conditions=Conditions("6.1", celsius=(10, 30), humidity=(0, 80)),
    standards_clause="6.3",
    method_clause=CLAUSE,
)
