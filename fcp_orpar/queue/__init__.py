"""Who gets work next: workers, queues and the driver as state machines without I/O."""
