# Poisson: how hires move with orders. SYNTHETIC data.
extends: logit.yaml
panel: {value: hires}
estimator: poisson
focus: {coefficient: orders_lag0}
