import os
from pathlib import Path

# Set before any machine starts, and inherited by subprocesses and Ray workers.
os.environ["FCP_ORPAR_CACHE"] = str(Path(__file__).parent.parent / "build" / "test-cache")
os.environ.pop("FCP_ORPAR_NATIVE", None)

from tests.ray_fixtures import no_outside_ray, ray_address  # noqa: F401
