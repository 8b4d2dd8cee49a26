# An example of a distance from netrd.
_target_: netrd.distance.OnionDivergence
