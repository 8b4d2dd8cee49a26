"""What a metric is. Its registration states these facts, and all other code goes by them."""

from rpbench.contract.cost import Cost
from rpbench.contract.metric import Direction, Metric, Prepared

__all__ = ["Cost", "Direction", "Metric", "Prepared"]
