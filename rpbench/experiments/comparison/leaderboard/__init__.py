"""Leaderboard.

Each job is one thing that a metric can be good at.
Metrics share a rank, marked =, where the first of them is not ahead of the last by more than
sampling error at the 95 % level, allowing for their number; in cost, by more than a factor of 1.5.
A metric that did not finish every data set of a job is not ranked in it, and nor are bounds. Where
a job has too few trials to tell any metrics apart, it gives no ranks. Your own are marked.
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
