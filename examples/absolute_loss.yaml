# Weights that minimise the mean absolute error, not the MSE.
extends: coefficient.yaml
loss: absolute
