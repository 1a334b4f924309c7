version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - intrange
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
    - usetesting
  settings:
    depguard: # The layers of docs/architecture.md. Each rule lists what some folders may import.
      rules:
        basement:
          list-mode: lax
          files: ["${config-path}/internal/**"]
          allow: [neurofit/internal]
          deny: &all [{pkg: neurofit/, desc: imports run one way; see docs/architecture.md}]
        data:
          list-mode: lax
          files: ["${config-path}/lib/recording/**", "${config-path}/lib/spike/**", "${config-path}/lib/progress/**", "${config-path}/lib/stimulus/**", "${config-path}/lib/score/**", "${config-path}/lib/figure/**", "${config-path}/lib/device/**", "!$test"]
          allow: [neurofit/internal, neurofit/lib/internal, neurofit/lib/progress, neurofit/lib/recording, neurofit/lib/spike, neurofit/lib/figure]
          deny: *all
        neurons:
          list-mode: lax
          files: ["${config-path}/lib/neuron/**", "${config-path}/lib/bifurcation/**", "${config-path}/lib/internal/**", "!**/lanefit/**", "!$test"]
          allow: [neurofit/internal, neurofit/lib/internal, neurofit/lib/progress, neurofit/lib/recording, neurofit/lib/spike, neurofit/lib/device, neurofit/lib/neuron]
          deny: *all
        fitting:
          list-mode: lax
          files: ["${config-path}/lib/model/**", "${config-path}/lib/training/**", "${config-path}/lib/internal/lanefit/**", "!$test"]
          allow: [neurofit/internal, neurofit/lib/internal, neurofit/lib/progress, neurofit/lib/recording, neurofit/lib/spike, neurofit/lib/model, neurofit/lib/neuron, neurofit/lib/score, neurofit/lib/training]
          deny: *all
        baseline:
          list-mode: lax
          files: ["${config-path}/lib/baseline/**", "!$test"]
          allow: [neurofit/internal, neurofit/lib/internal, neurofit/lib/progress, neurofit/lib/recording, neurofit/lib/spike, neurofit/data, neurofit/lib/device, neurofit/lib/figure, neurofit/lib/model, neurofit/lib/neuron, neurofit/lib/score, neurofit/lib/stimulus, neurofit/lib/training, neurofit/lib/baseline]
          deny: *all
        ddf:
          list-mode: lax
          files: ["${config-path}/lib/ddf/**", "!$test"]
          allow: [neurofit/internal, neurofit/lib/internal, neurofit/lib/progress, neurofit/lib/recording, neurofit/lib/spike, neurofit/data, neurofit/lib/device, neurofit/lib/figure, neurofit/lib/model, neurofit/lib/neuron, neurofit/lib/score, neurofit/lib/stimulus, neurofit/lib/training, neurofit/lib/ddf]
          deny: *all
        wavenet:
          list-mode: lax
          files: ["${config-path}/lib/wavenet/**", "!$test"]
          allow: [neurofit/internal, neurofit/lib/internal, neurofit/lib/progress, neurofit/lib/recording, neurofit/lib/spike, neurofit/data, neurofit/lib/device, neurofit/lib/figure, neurofit/lib/model, neurofit/lib/neuron, neurofit/lib/score, neurofit/lib/stimulus, neurofit/lib/training, neurofit/lib/wavenet]
          deny: *all
        rmm:
          list-mode: lax
          files: ["${config-path}/lib/rmm/**", "!$test"]
          allow: [neurofit/internal, neurofit/lib/internal, neurofit/lib/progress, neurofit/lib/recording, neurofit/lib/spike, neurofit/data, neurofit/lib/device, neurofit/lib/figure, neurofit/lib/model, neurofit/lib/neuron, neurofit/lib/score, neurofit/lib/stimulus, neurofit/lib/training, neurofit/lib/rmm]
          deny: *all
        rpda:
          list-mode: lax
          files: ["${config-path}/lib/rpda/**", "!$test"]
          allow: [neurofit/internal, neurofit/lib/internal, neurofit/lib/progress, neurofit/lib/recording, neurofit/lib/spike, neurofit/data, neurofit/lib/device, neurofit/lib/figure, neurofit/lib/model, neurofit/lib/neuron, neurofit/lib/score, neurofit/lib/stimulus, neurofit/lib/training, neurofit/lib/rpda]
          deny: *all
        iaf:
          list-mode: lax
          files: ["${config-path}/lib/iaf/**", "!$test"]
          allow: [neurofit/internal, neurofit/lib/internal, neurofit/lib/progress, neurofit/lib/recording, neurofit/lib/spike, neurofit/data, neurofit/lib/device, neurofit/lib/figure, neurofit/lib/model, neurofit/lib/neuron, neurofit/lib/score, neurofit/lib/stimulus, neurofit/lib/training, neurofit/lib/iaf]
          deny: *all
        freerun:
          list-mode: lax
          files: ["${config-path}/lib/freerun/**", "!$test"]
          allow: [neurofit/internal, neurofit/lib/internal, neurofit/lib/progress, neurofit/lib/recording, neurofit/lib/spike, neurofit/data, neurofit/lib/device, neurofit/lib/figure, neurofit/lib/model, neurofit/lib/neuron, neurofit/lib/score, neurofit/lib/stimulus, neurofit/lib/training, neurofit/lib/freerun]
          deny: *all
        dic:
          list-mode: lax
          files: ["${config-path}/lib/dic/**", "!$test"]
          allow: [neurofit/internal, neurofit/lib/internal, neurofit/lib/progress, neurofit/lib/recording, neurofit/lib/spike, neurofit/data, neurofit/lib/device, neurofit/lib/figure, neurofit/lib/model, neurofit/lib/neuron, neurofit/lib/score, neurofit/lib/stimulus, neurofit/lib/training, neurofit/lib/dic]
          deny: *all
        list:
          list-mode: lax
          files: ["${config-path}/lib/method/**", "!$test"]
          allow: [neurofit/internal, neurofit/lib/internal, neurofit/lib/progress, neurofit/lib/recording, neurofit/lib/spike, neurofit/data, neurofit/lib/device, neurofit/lib/figure, neurofit/lib/model, neurofit/lib/neuron, neurofit/lib/score, neurofit/lib/stimulus, neurofit/lib/training, neurofit/lib/baseline, neurofit/lib/ddf, neurofit/lib/wavenet, neurofit/lib/rmm, neurofit/lib/rpda, neurofit/lib/iaf, neurofit/lib/freerun]
          deny: *all
        library:
          list-mode: lax
          files: ["${config-path}/lib/**"]
          allow: [neurofit/data, neurofit/internal, neurofit/lib]
          deny: *all
    errcheck:
      exclude-functions: # Messages to a terminal, and clean-up after reading.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - os.Remove
        - os.RemoveAll
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      - linters: [errcheck]
        source: '^\s*defer .*Close\(\)'
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [neurofit]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
run:
  allow-parallel-runners: true
