# The paper's Monte Carlo study: y_t = lambda y_{t-1} + beta x_t + u_t, in every unit.
units: [50, 150, 450]                      # N
periods: [30, 60, 600]                     # T; the paper's appendix adds 180
grid: {start: 0.2, stop: 0.8, step: 0.04}  # the target's lambda; or a list
replications: 10000
seed: 1
focus: lambda                              # or beta, long_run, forecast

schemes: [individual, fixed_n, stein, top_units, most_similar, mean_group, aic]

distributions:
  lambda: {beta: {a: 5, b: 5, low: 0.2, high: 0.8}}
  beta: {normal: {mean: 0, sd: 1}}
  error_variance: {exponential: {mean: 1}}
  covariate: {normal: {mean: 0, sd: 1}}
