site_name: unitavg
site_description: Regional unemployment forecasts by unit averaging
use_directory_urls: false  # so that the site also opens from a folder

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]

nav:
  - index.md
  - Tutorials:
      - tutorials/publish.md
      - tutorials/levels.md
      - tutorials/replicate.md
      - tutorials/average.md
  - Reference:
      - data.md
      - regions.md
      - levels.md
      - downloads.md
      - config.md
      - outputs.md
      - bulletin.md
      - monthly.md
      - estimate.md
      - replication.md
      - python.md
  - Background:
      - accuracy.md
      - method.md
      - benchmarks.md
      - architecture.md
      - changes.md

validation:
  omitted_files: warn
  anchors: warn

markdown_extensions: [pymdownx.highlight, pymdownx.superfences, tables]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options: {heading_level: 3, show_root_heading: true, show_root_full_path: false, show_source: false}
