# A made-up city's quarters, by borough and by where they lie. docs/tutorials/levels.md explains it.
extends: monthly

panel:
  data: ../data/synthetic_city.csv
  register: ../data/synthetic_quarters.csv
  levels: [borough, riverside]
  national: Sampleton
  synthetic: true
