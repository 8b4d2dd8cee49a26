"""From files and tables to graphs and snapshots, and the catalogue of real networks."""
