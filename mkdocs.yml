site_name: runupsim
site_dir: build/site
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
validation:
  omitted_files: warn
  anchors: warn
nav:
  - Start: index.md
  - Jobs:
      - laboratory.md
      - dike.md
      - earthquakes.md
      - hazard.md
      - plugins.md
  - Before you trust it:
      - conventions.md
      - choosing.md
      - validation.md
  - Reference:
      - scenario.md
      - input-files.md
      - profiles-and-records.md
      - coastlines.md
      - hazard-reference.md
      - results.md
      - models.md
      - running.md
  - Inside:
      - theory.md
      - solver.md
      - dispersion.md
      - performance.md
      - architecture.md
