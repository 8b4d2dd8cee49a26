"""Leaderboard.

Each job is one thing that a metric can be good at. Metrics share a rank, marked =, where sampling
error could explain the gap between them (at the 95 % level, allowing for their number). In cost,
they share one within a factor of 1.5. A metric that did not finish every data set of a job has no
rank in it. A job with too few trials gives no ranks at all. Your own metrics are marked.
"""

from rpbench.experiments.comparison.leaderboard import figures, paired_figures, paper_tables, tables

FIGURES = [
    figures.leaders,
    paired_figures.paired,
    paired_figures.critical_difference,
    paired_figures.grid,
    figures.cost,
    figures.properties,
    figures.contrasts,
    figures.correlation,
]
MAIN_FIGURE = figures.properties  # its file is leaderboard.png
UNPREFIXED = [paired_figures.critical_difference]  # its file is critical_difference.png
TABLES = [
    tables.by_job,
    paired_figures.differences,
    paired_figures.rivals,
    tables.scores,
    paper_tables.by_data_set,
    tables.tuned,
    tables.ranking,
    tables.by_property,
    tables.by_contrast,
    tables.by_metric,
]
