# The power grid of the western United States (a data set).
dataset: us_power_grid
