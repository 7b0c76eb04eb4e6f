version: "2"
linters:
  enable: [bodyclose, copyloopvar, errorlint, gocritic, intrange, lll, misspell, nilerr, nolintlint, revive, unconvert, unparam, usestdlibvars, usetesting]
  settings:
    lll: {line-length: 120, tab-width: 4}
    misspell:
      ignore-rules: [modelled, labelled, cancelled]
  exclusions:
    presets: [std-error-handling]
    rules:
      # These stand in for the methods that mpi_cgo.go documents.
      - {path: internal/engine/mpi/mpi_absent\.go, text: should have comment, linters: [revive]}
formatters:
  enable: [gofumpt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/vrbench/vrbench]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
