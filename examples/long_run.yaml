# The long-run effect of the survey on growth. SYNTHETIC data.
extends: nowcast.yaml
focus:
  long_run: {effect: survey_lag0, persistence: own_lag1}
target: [Country 01, Country 02]
