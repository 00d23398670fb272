"""Prolog streams: the table of open ones in the driver, and its stand-in on explorers."""

from fcp_orpar.engine.streams.input import Input
from fcp_orpar.engine.streams.output import Output, Sink
from fcp_orpar.engine.streams.recorder import Recorder
from fcp_orpar.engine.streams.stream import Stream
from fcp_orpar.engine.streams.table import Streams

__all__ = ["Input", "Output", "Recorder", "Sink", "Stream", "Streams"]
