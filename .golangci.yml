version: "2"
linters:
  default: standard
  enable: [copyloopvar, depguard, errorlint, nilerr, unconvert, unparam, usetesting, wastedassign]
  settings:
    # Imports go one way. Each rule names some packages, and the layers that they must not reach. Tests are free.
    depguard:
      rules:
        core:
          files: ["**/core/**", "!$test", "!**/sourcetest/**"]
          deny:
            - {pkg: graphgen/pycore, desc: the core works without Python}
            - {pkg: graphgen/serialization, desc: files are made from the core's graphs}
            - {pkg: graphgen/wasm, desc: plugins run on the core's graphs}
            - {pkg: graphgen/internal, desc: the module's internal packages sit above the core}
        libraries:
          files: ["**/serialization/**", "**/wasm/**", "**/internal/spark/**", "!$test"]
          deny:
            - {pkg: graphgen/pycore, desc: only the bridge knows Python}
        base:
          files: ["**/core/value/**", "**/core/fault/**", "!$test"]
          deny:
            - {pkg: graphgen/, desc: values and errors import nothing of ours}
        queries:
          files: ["**/core/{dsl,source,sample,plan}/**", "**/core/internal/{notation,dialect,rule,sql,mistakes}/**", "!$test"]
          deny:
            - {pkg: graphgen/core/csr, desc: &before a query is planned before there is a graph}
            - {pkg: graphgen/core/extract, desc: *before}
            - {pkg: graphgen/core/edit, desc: *before}
            - {pkg: graphgen/core/dedup, desc: *before}
            - {pkg: graphgen/core/algo, desc: *before}
        text-and-rows:
          files: ["**/core/{dsl,source,sample}/**", "**/core/internal/{notation,dialect,rule,sql,mistakes}/**", "!$test"]
          deny:
            - {pkg: graphgen/core/graph, desc: &values "use core/value, since these know nothing of graphs"}
            - {pkg: graphgen/core/adjacency, desc: *values}
            - {pkg: graphgen/core/weight, desc: *values}
            - {pkg: graphgen/core/plan, desc: the planner sits above these}
        drivers:
          files: ["**/core/**", "!$test", "!**/core/source/**"]
          deny:
            - {pkg: graphgen/core/source/, desc: only a dialect file knows which database it is}
        graphs:
          files: ["**/core/{work,csr,adjacency,weight,graph,edit,construct,export,dedup,algo,describe,sparsify,vertexcentric}/**", "**/core/internal/{bitgrid,indexes,lanes,stored,overlay,order,ranges,tiled}/**", "!$test"]
          deny:
            - {pkg: graphgen/core/dsl, desc: &origin a graph does not know where it came from}
            - {pkg: graphgen/core/plan, desc: *origin}
            - {pkg: graphgen/core/source, desc: *origin}
            - {pkg: graphgen/core/extract, desc: *origin}
        structures:
          files: ["**/core/{work,csr,adjacency,weight,graph,edit,construct,export,extract}/**", "**/core/internal/**", "!$test"]
          deny:
            - {pkg: graphgen/core/dedup, desc: &above this sits above the graph and its extraction}
            - {pkg: graphgen/core/algo, desc: *above}
            - {pkg: graphgen/core/vertexcentric, desc: *above}
        algorithms:
          files: ["**/core/{algo,describe,sparsify,vertexcentric}/**", "!$test"]
          deny:
            - {pkg: graphgen/core/dedup, desc: an algorithm works on any representation}
            - {pkg: graphgen/core/edit, desc: an algorithm changes no graph}
        bridge:
          files: ["**/pycore/internal/bridge/**", "!$test"]
          deny:
            - {pkg: graphgen/core/algo, desc: &wire the bridge carries messages; operations belong in pycore/internal/ops}
            - {pkg: graphgen/core/extract, desc: *wire}
            - {pkg: graphgen/core/dedup, desc: *wire}
    staticcheck:
      checks: [all, -ST1005, -ST1003, -QF1008, -QF1001] # errors are whole sentences; the shim has C names
    errcheck:
      exclude-functions: [(io.Closer).Close]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
