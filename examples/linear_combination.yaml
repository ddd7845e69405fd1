# A linear combination: the extra investment from 100 more of value and 50 more of capital.
extends: coefficient.yaml
focus:
  linear_combination: {weights: {market_value_lag0: 100, capital_lag0: 50}}
