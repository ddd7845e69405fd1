"""The one rule by which the recommended forecast and its bounds are chosen.

A candidate's score is the geometric mean of its loss over the nine panels, the horizons 1, 3, 6
and 12, and two samples: ordinary times, and all. The loss of a forecast is the MSE of the logs.
That of bounds is the pinball loss of the logs, for the units and for their total alike. The
simpler of two candidates is taken unless the other is better by MARGIN.
"""

import numpy as np

HORIZONS = [1, 3, 6, 12]
MARGIN = 0.005
LAST_GERMAN_MONTH = "2024-12"  # later ones are kept for a test that no choice has seen
PANDEMIC = "2020-03", "2021-12"
ABROAD = ["finland", "france", "new_york", "switzerland", "uk"]
GERMAN = ["districts", "states", "district_rates", "state_rates"]


def geometric_mean(losses):
    return float(np.exp(np.mean(np.log(losses))))
