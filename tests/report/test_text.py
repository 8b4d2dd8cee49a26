import csv
import io

import pandas as pd

from rpbench.report.latex import to_latex
from rpbench.report.text import to_csv, to_markdown


def test_formulas_are_disarmed_and_numbers_are_not():
    table = pd.DataFrame({"=x": ["=1+1", "@a", "+b", "-c", "-1.5", 7, None], "y": -2.0})
    found = list(csv.reader(io.StringIO(to_csv(table))))
    assert [row[0] for row in found] == ["'=x", "'=1+1", "'@a", "'+b", "'-c", "-1.5", "7", ""]
    assert found[1][1] == "-2.0"


def test_latex_and_markdown_are_escaped():
    table = pd.DataFrame({"a_b": ["$x & <y>|\\"], "n": [0.12345]})
    assert r"\$x \& \textless{}y\textgreater{}\textbar{}\textbackslash{} & 0.123 \\" in to_latex(
        table
    )
    assert to_markdown(table).splitlines()[2] == r"| \$x & \<y\>\|\\ | 0.123 |"
