"""Closed forms and bounds from Monnig & Meyer (2018), as corrected in docs/corrections.md."""
