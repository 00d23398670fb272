"""Who gets work next: workers, queues and the driver as state machines without I/O."""

from fcp_orpar.queue.layout import DEFAULT_SCHEDULER, SCHEDULERS
from fcp_orpar.queue.policy import DEFAULT_BUFFER, VICTIMS, Policy
from fcp_orpar.queue.roles import Explorer, Team

__all__ = ["DEFAULT_BUFFER", "DEFAULT_SCHEDULER", "SCHEDULERS", "VICTIMS", "Explorer", "Policy", "Team"]
