# Estimates made elsewhere: ten studies of one effect. SYNTHETIC data.
estimates: data/synthetic_studies.csv
panel: {synthetic: true}
focus: {coefficient: effect}
schemes: [fixed_n, mean_group]
