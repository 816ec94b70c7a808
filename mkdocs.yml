# `make docs` builds the manual into build/site. The site fetches nothing, and works from files as from a server.
site_name: GraphGen
site_description: Declare the graph hidden in your tables, keep it condensed, and analyse it in that form.
site_dir: build/site
strict: true
exclude_docs: |
  *.py
  __pycache__/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start:
      - Introduction: index.md
      - tutorial.md
      - side-by-side.md
      - glossary.md
  - Getting a graph:
      - recipes.md
      - sources.md
      - table-files.md
      - suggestions.md
      - language.md
      - functions.md
  - Using a graph:
      - algorithms.md
      - answers.md
      - thinning.md
      - learning.md
      - files.md
      - plugins.md
  - Other ways to run it:
      - explorer.md
      - command-line.md
      - spark.md
  - Size and speed:
      - performance.md
      - limits.md
      - representations.md
  - Reference:
      - api.md
      - reference/database.md
      - reference/graph.md
      - reference/algorithms.md
      - reference/results.md
      - reference/views.md
      - reference/programs.md
      - reference/errors.md
      - reference/spark.md
      - reference/original.md
  - Inside GraphGen:
      - design.md
      - cover.md
      - paper.md
  - Contributing:
      - development.md
      - go.md
      - extending.md
      - testing.md

theme:
  name: material
  font: false
  icon:
    logo: material/graph-outline
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - search.highlight
    - toc.follow

extra:
  polyfills:
    - site/iframe-worker.js
extra_css:
  - site/style.css

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}} # as code hosts make anchors

plugins:
  - offline
  - search:
      separator: '[\s\-.,:()\[\]="]+'
  - autorefs:
      link_titles: false
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            extensions: [docs/site/reference.py]
            allow_inspection: false
            docstring_style: numpy
            docstring_options:
              warn_missing_types: false
            docstring_section_style: list
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            line_length: 90
            show_overloads: false
            show_labels: false
            show_root_heading: true
            show_source: false
