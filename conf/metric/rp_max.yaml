# The largest change in any one resistance.
_target_: rp
p: inf
