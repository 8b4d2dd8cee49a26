"""What a metric is. Its registration states these facts, and all other code goes by them."""

from rpbench.contract.cost import Cost
from rpbench.contract.metric import Metric, Prepared

__all__ = ["Cost", "Metric", "Prepared"]
