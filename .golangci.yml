version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, intrange, misspell, nilerr, unconvert, unparam, usetesting, wastedassign]
  settings:
    staticcheck:
      checks: [all, -ST1005, -QF1008] # errors are sentences for Python users; embedded fields may be named
    errcheck:
      exclude-functions: [(io.Closer).Close]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
