"""The experiments. base.py has their contract, and conf/experiment/ their parameters."""
