# Roads of the contiguous United States (a data set).
dataset: us_roads
