site_name: rpbench
site_description: Distances between graphs, and the changes in networks
strict: true
use_directory_urls: false  # so that the pages also work straight from the disk

theme:
  name: material
  font: false  # nothing is fetched from elsewhere
  features: [content.code.copy, navigation.sections]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Overview: index.md
  - Compare metrics:
      - From your metric to your paper: own-metric.md
      - Reading the report: report.md
      - What each metric sees: sensitivity.md
      - Choosing a metric: choosing.md
      - Ranking them on your data: ranking.md
      - What they cannot tell apart: expressiveness.md
      - The list: metrics.md
      - Running experiments: configs.md
      - Your own experiment: own-experiment.md
      - Run folders and clusters: runs.md
  - Guard them in CI:
      - Catching regressions: regressions.md
  - Draw the figures:
      - Figures and tables for a paper: figures.md
  - Analyse your own networks:
      - From a contact log to a finding: tutorial.md
      - Formats: input.md
      - Tables: tables.md
      - Direction and attributes: direction.md
      - The timeline report: timeline.md
      - Shifts, shocks and alarms: changes.md
      - Comparing groups: groups.md
      - Large graphs: estimator.md
      - Robustness: fortify.md
  - Reference:
      - Commands: commands.md
      - Python: python.md
      - Each metric: metric-manuals.md
      - Solvers and memory: solvers.md
      - Speed: performance.md
      - How far to trust a verdict: calibration.md
      - Corrections to the paper: corrections.md
  - How it works:
      - Exact distances: how-solvers.md
      - Estimates: how-estimates.md
      - Finding changes: how-changes.md
      - The leaderboard: leaderboard.md
  - Working on rpbench: architecture.md

hooks: [docs/hooks.py]
exclude_docs: "*.py"

markdown_extensions:
  - admonition
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_options: {warn_unknown_params: false, warn_missing_types: false, warnings: false}
            docstring_section_style: list
            heading_level: 3
            merge_init_into_class: true
            separate_signature: true
            show_root_heading: true
            show_root_full_path: false
            show_source: false
