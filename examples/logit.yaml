# Logit: the chance of short-time work when orders are low. SYNTHETIC data.
# Plant 12 is perfectly separated, and sits out.
panel:
  data: data/synthetic_plants.csv
  synthetic: true
  register: null
  value: short_time
  covariates: {orders: {}}

model:
  - constant
  - lag: {of: orders, lags: [0]}

estimator: logit
focus:
  conditional_mean: {at: {orders_lag0: -1}}
bootstrap: {draws: 199}
