# The conditional mean: this quarter's growth, from this quarter's survey. SYNTHETIC data.
panel:
  data: data/synthetic_countries.csv
  synthetic: true
  register: null
  value: growth
  covariates: {survey: {}}

model:
  - constant
  - lag: own
  - lag: {of: survey, lags: [0]}  # lag 0: the quarter that is being estimated

focus: conditional_mean  # at each country's latest regressors
schemes: [fixed_n, top_units]
