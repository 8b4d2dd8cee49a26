"""From the cells of a table to its arcs. `read` is the way in.

1. `delimited` and `frames` split the input into a `Table` of cells, once.
2. `profile` describes a sample of each column, and `names` what each title means.
3. `lists`, `grids` and `neighbours` propose every `Reading` that the table could have, each
   with its evidence.
4. `trials` tries them, best first. `rows`, `matrix` and `neighbours` turn the cells into arcs, and
   `checks` and `weight_checks` hold those against the table.
5. A clear winner is taken. Otherwise `advice` asks, with the options that it has tried.
"""
