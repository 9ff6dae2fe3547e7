- id: symtui
  name: symtui
  description: Fails on errors in a model, and on symmetry breaking that is shown to lose solutions
  entry: symtui check --each --deny-warnings
  language: system
  files: \.(mzn|csp)$
  require_serial: true
