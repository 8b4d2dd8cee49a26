# The PGP web of trust (a data set).
dataset: pgp
