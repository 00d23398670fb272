"""Statistics, plots and progress. Only drawing a plot imports matplotlib."""

from fcp_orpar.report.page import write_report
from fcp_orpar.report.plots import plot_speedup, plot_timeline, plot_tree
from fcp_orpar.report.runs import StatisticsError

__all__ = ["StatisticsError", "plot_speedup", "plot_timeline", "plot_tree", "write_report"]
