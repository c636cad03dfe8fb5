version: "2"
linters:
  default: standard
  enable: [errorlint, exhaustive, gocritic, misspell, nolintlint, revive, testifylint, unconvert]
  settings:
    exhaustive: # A new shape or op must be named in every switch, and a default case does not count.
      only-types: ['/internal/plan(/.+)?\.(Shape|op)$']
      default-signifies-exhaustive: false
      ignore-constants: '/plan/tier\.op(Wrappers|Pointer|Choice)$' # These are sets of ops.
    revive:
      rules: [{name: exported}, {name: package-comments}, {name: var-naming}, {name: unused-parameter}, {name: indent-error-flow}]
    testifylint:
      disable: [require-error] # goroutines cannot use require
  exclusions:
    rules:
      - {path: ^internal/golden/.+/, linters: [revive]} # their types are exported only to be embedded
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
