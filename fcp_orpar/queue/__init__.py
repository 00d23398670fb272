"""Who gets work next: workers, queues and the driver as state machines without I/O."""

from fcp_orpar.queue.layout import SCHEDULERS
from fcp_orpar.queue.roles import Explorer, Team
from fcp_orpar.queue.worker import DEFAULT_BUFFER

__all__ = ["DEFAULT_BUFFER", "SCHEDULERS", "Explorer", "Team"]
