# The same by probit. SYNTHETIC data.
extends: logit.yaml
estimator: probit
