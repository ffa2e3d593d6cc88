version: "2"
linters:
  default: standard
  enable: [bodyclose, errorlint, nilerr, revive, unconvert, unparam]
  settings:
    errcheck:
      # Messages to the terminal, and closing what was only read.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    staticcheck:
      dot-import-whitelist: [starhash/internal/synth]
  exclusions:
    rules:
      - linters: [errcheck]
        source: "^\\s*defer (.*\\.Close\\(\\)|os\\.Remove\\(.*\\))$"
      # Tests spell out messages with the builders of package synth.
      - linters: [revive]
        path: _test\.go
        text: dot-imports
