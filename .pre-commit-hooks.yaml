- id: lemmata
  name: check the mathematics of the paper
  description: Checks the manuscript that `args` names, or else the main file of the repository.
  entry: lemmata check
  args: ["."]
  language: python
  files: \.(tex|sty|md|qmd|Rmd|ipynb)$
  pass_filenames: false
- id: lemmata-claims
  name: check claims files
  description: Checks each claims file that has changed.
  entry: lemmata check
  language: python
  files: \.claims\.toml$
  require_serial: true
