version: "2"
linters:
  default: standard
  enable: [errorlint, gocritic, misspell, nolintlint, revive, testifylint, unconvert]
  settings:
    revive:
      rules: [{name: exported}, {name: package-comments}, {name: var-naming}, {name: unused-parameter}, {name: indent-error-flow}]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
