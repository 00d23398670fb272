"""The unit for what programs ask of Python often. `machine.standby` has the way in."""
