"""Stock control when shortages are partly backordered and partly lost."""

from ._demand import DistributionFree, Mixture, Normal
from ._evaluate import evaluate
from ._item import Item
from ._lead_time import CrashableLeadTime, LotDependentLeadTime
from ._policy import Policy
from ._simulation import Simulation, simulate
from ._solve import solve

__version__ = "0.1.0"

__all__ = [
    "CrashableLeadTime",
    "DistributionFree",
    "Item",
    "LotDependentLeadTime",
    "Mixture",
    "Normal",
    "Policy",
    "Simulation",
    "evaluate",
    "simulate",
    "solve",
]
