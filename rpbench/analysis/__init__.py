"""What users ask of graphs: distances, timelines, changes, and edges to add."""
