# @package experiment
# How often each interval, p-value, alarm and winner is wrong where the truth is known,
# and how often it finds a true effect.
module: calibration
trials:  # for each case of a battery
  pair_estimates: ${scaled:1,40}
  timeline_estimates: ${scaled:0,20}
  other_estimates: ${scaled:1,20}
  rankings: ${scaled:20,120}
  ranking_effects: ${scaled:10,60}
  matches: ${scaled:20,100}
  match_effects: ${scaled:10,60}
  paired_matches: ${scaled:20,400}
  paired_match_effects: ${scaled:10,100}
  groups: ${scaled:20,1000}
  group_effects: ${scaled:5,200}
  series: ${scaled:20,80}
  long_series: ${scaled:0,40}
  one_change: ${scaled:0,60}
  monitor: ${scaled:6,15}
  model_power: ${scaled:20,100}
  step_scores: ${scaled:20,200}
  planted_hits: ${scaled:20,400}
  known_events: ${scaled:0,400}
  timings: ${scaled:20,1000}
  model_effects: ${scaled:10,100}
  step_effects: ${scaled:20,200}
  hit_effects: ${scaled:10,200}
  event_effects: ${scaled:10,200}
  timing_effects: ${scaled:20,1000}
  paired_cases: ${scaled:20,1000}
  paired_case_effects: ${scaled:40,400}
  paired_data_sets: ${scaled:20,1000}
  paired_data_set_effects: ${scaled:20,400}
  thresholds: ${scaled:20,1000}
  threshold_effects: ${scaled:20,400}
cases: "${scaled:[
  cut_path,
  three_scans, two_wirings,
  unrelated_scans, ten_people, equal_on_30_windows, better_on_60_windows,
  repeated_scans, repeated_scans_with_effect,
  persistent_edges, doubled_in_20_windows, growth_in_20_windows, one_large_step, more_than_doubled,
  far_apart_8_draws, seen_in_8_draws,
  far_apart_5_events, seen_in_10_events,
  usual_hits, more_than_usual_hits,
  better_in_twelve_series,
  equal_hits, more_hits, sixteen_data_sets, better_on_eight, better_on_sixteen,
  twenty_trials, half_the_threshold,
  three_tasks, five_tasks_5_times_slower
  ],[all]}"
