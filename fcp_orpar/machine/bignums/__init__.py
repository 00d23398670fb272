"""The unit for large integers. `machine.standby` has the way in."""
