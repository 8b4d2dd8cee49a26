# Your own network: graph=file graph.file=PATH, and any option of read_graph.
file: ???
