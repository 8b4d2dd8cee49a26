# A three-dimensional mesh (a data set).
dataset: wave
