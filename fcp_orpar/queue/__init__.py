"""Who gets work next: workers, queues and the driver as state machines without I/O."""

from fcp_orpar.queue.policy import DEFAULT_BUFFER, VICTIMS, Policy
from fcp_orpar.queue.roles import Explorer, Joined, Lost, Team
from fcp_orpar.queue.schedulers import DEFAULT_SCHEDULER, SCHEDULERS, new_driver, new_queue, new_worker

__all__ = [
    "DEFAULT_BUFFER",
    "DEFAULT_SCHEDULER",
    "SCHEDULERS",
    "VICTIMS",
    "Explorer",
    "Joined",
    "Lost",
    "Policy",
    "Team",
    "new_driver",
    "new_queue",
    "new_worker",
]
