# Friendships on Facebook (a data set).
dataset: facebook
