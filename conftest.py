"""Settings that must be made before NumPy is loaded."""

import os

os.environ["RPBENCH_OFFLINE"] = "1"  # no test reaches the network
if "PYTEST_XDIST_WORKER" in os.environ:
    # Each core has its tests already, and OpenBLAS's idle threads would spin on the others.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
