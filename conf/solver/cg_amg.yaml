# Block CG with pyamg's smoothed aggregation.
name: cg_amg
