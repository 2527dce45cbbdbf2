# Every key of format 1. Users keep files like this one, so it is never edited.
format: hra-dep/1
name: Every key
convention: ferdous-2011
epistemic: unknown
scales:
  likelihood: {rare: [0, 0.01, 0.02]}
  dependence: {weak: [0, 0.2], strong: [0.6, 0.7, 0.8, 1]}
tops: [COOLING]
events:
  PUMP: 0.2
  VALVE: {interval: [1e-3, 2e-3]}
  LINE: {fuzzy: [0, 0.025, 0.05]}
  FLOW: {grade: rare}
  TEMP: {evidence: [{expert: First, occurs: 0.15, not: 0.75}, {occurs: 0.25}]}
  RELAY: {focal: [[1e-3, 5e-3, 0.4], [2e-3, 3e-3, 0.6]]}
  MOTOR: {lognormal: {median: [2e-3, 3e-3], ef: 3}}
  D1: {beta: {alpha: 1, beta: 99}}
  D2: {gamma: {shape: 1, rate: 100}}
  D3: {uniform: [0, 0.1]}
  D4: {loguniform: {min: 1e-4, max: 1e-2}}
  D5: {triangular: [0, 0.1, 0.3]}
  D6: {normal: {mean: 0.1, sd: 0.01}}
  FAN: {probability: 1e-4, intensity: 2e-6, label: Fan stops}
  OP1: {probability: 1e-2, human: true}
  OP2: {probability: 1e-3, human: true}
  OP3: 0.1%
  WINTER: true
  OUTAGE: {house: false, label: Shut down}
  TRIP: 1.5
gates:
  COOLING: {or: [PUMP, VALVE, not FAN], label: No cooling}
  VOTE: {atleast: 2, of: [LINE, FLOW, TEMP]}
  BOTH: {and: [RELAY, MOTOR], dependence: {frank: 0.2}, epistemic: perfect}
  ODD: {xor: [D1, D2, {and: [D3, {not: D4}, {constant: true}]}]}
  COPY: {and: [D5, D6], cd: {evidence: [{weak: 0.3, strong: 0.2}]}}
  OPERATORS: {and: [OP1, OP2, OP3, WINTER], cd: strong}
  SAME: COOLING
groups:
  LOAD: {events: [PUMP, FAN], dependence: positive}
  TABLE:
    events: [X, Y]
    states:
      - {failed: [X, Y], probability: 0.25, intensity: 0.07}
      - {failed: [], probability: 0.75}
  SOURCE: {events: [D1, D2], rank_correlation: 0.5}
  VENDOR: {events: [D3, D4], epistemic: perfect}
links:
  - {event: OP2, after: OP1, time: 15min, cues: 0.12, goals: high, performers: same team}
  - {event: OP3, after: OP2, level: LD, applies: both, justification: Same shift}
  - {event: D6, after: D5, cd: {interval: [0.1, 0.3]}}
event_trees:
  LEAK:
    frequency: 6.8e-5
    label: Small leak
    tree: {if: COOLING, then: {if: VOTE, cd: high, then: FIRE, else: SMOKE}, else: SAFE}
  TRANSIENT:
    frequency: TRIP
    paths:
      - {end: DAMAGE, when: [X, not Y], flags: {OUTAGE: true}, factors: [0.5]}
      - {end: DAMAGE, when: [{if: {or: [X, OUTAGE]}, is: false, heading: Relief}]}
