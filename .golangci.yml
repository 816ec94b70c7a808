version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, nilerr, unconvert, unparam, usetesting, wastedassign]
  settings:
    staticcheck:
      checks: [all, -ST1005, -ST1003, -QF1008, -QF1001] # errors are sentences for Python users; the shim has C names
    errcheck:
      exclude-functions: [(io.Closer).Close]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
