"""How an experiment words what it found."""

#: The `source` of a claim that is a target for rpbench's own speed or memory. It has a row in
#: claims.csv like any other, but a report shows it as a measurement, without a verdict.
TARGET = "target"


class Explained(str):
    """The `measured` of a claim, with a `finding` that can be read without the claim beside it.

    A report quotes the finding of a claim that fails, and that of any `TARGET`. Without one, it can
    only quote the claim and deny it.

    >>> measured = Explained("1.61", "The time grows like the edges to the power 1.61.")
    >>> measured == "1.61", measured.finding
    (True, 'The time grows like the edges to the power 1.61.')
    """

    finding: str

    def __new__(cls, measured: str, finding: str = "") -> "Explained":
        text = super().__new__(cls, measured)
        text.finding = finding
        return text
