"""Benchmarking samplers against each other: `run` collects rows in a CSV, and `report` sums them up."""

from hadqubo.bench.collect import run
from hadqubo.bench.figures import write_plot
from hadqubo.bench.graded_suite import suite
from hadqubo.bench.instances import Instance
from hadqubo.bench.page import write_html
from hadqubo.bench.summary import Line, Report, report

__all__ = ["Instance", "Line", "Report", "report", "run", "suite", "write_html", "write_plot"]
