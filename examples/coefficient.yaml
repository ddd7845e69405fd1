# OLS, one coefficient: how does a firm's investment move with its market value?
panel:
  data: data/grunfeld.csv
  register: null
  region_column: firm
  value: invest
  covariates: {market_value: {value: value}, capital: {}}
  credit: Grunfeld's investment data, as statsmodels ships them

model:
  - constant
  - lag: {of: market_value, lags: [0]}
  - lag: {of: capital, lags: [0]}

covariance: hac
focus: {coefficient: market_value_lag0}
schemes: [fixed_n, stein]
