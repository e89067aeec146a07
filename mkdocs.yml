site_name: hadqubo
site_description: Find Hadamard matrices by annealing
use_directory_urls: false  # so that the built site also opens from a folder
exclude_docs: /support/
hooks: [docs/support/command_reference.py]

theme:
  name: material
  font: false  # the default loads fonts from another site
  features: [content.code.copy, navigation.footer, navigation.sections]
extra_css: [style.css]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.snippets: { check_paths: true, base_path: !relative $config_dir }
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: [docs/support/doctest_blocks.py]
            docstring_options:
              returns_multiple_items: false
              returns_named_value: false
              warn_missing_types: false
              warn_unknown_params: false
            docstring_section_style: list
            heading_level: 3
            members_order: source
            separate_signature: true
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Start: index.md
  - Tutorial: tutorial.md
  - Guides:
      - Get a matrix: building.md
      - Search locally: search.md
      - Submit to Leap: leap.md
      - Benchmark samplers: benchmarking.md
      - Benchmark suite: suite.md
      - State your own array: modeling.md
      - Use another solver: models.md
      - Check and classify: matrices.md
  - Mathematics:
      - The idea: mathematics.md
      - Formulations: formulations.md
      - Decompositions: decompositions.md
      - Matching: matching.md
      - Lifting: lifting.md
  - Reference:
      - Commands: commands.md
      - Python API: api.md
      - File forms: files.md
      - Tabu sampler: tabu.md
      - Pair-exchange sampler: pair-exchange.md
      - Examples: examples.md
      - Measured figures: results.md
  - Development:
      - Architecture: architecture.md
      - Extending: extending.md
      - Tuned constants: tuning.md
