# @package _global_
# The experiments that judge a metric. At paper scale, it is ranked among all the built-in ones.
experiment:
  include: "${leaderboard_experiments:}"
scorecard:
  stored: ${scaled:false,true}
