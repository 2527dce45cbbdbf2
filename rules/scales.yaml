# Linguistic grades (Ferdous et al., 2011). A model's own `scales` key replaces either scale.
format: hra-dep/1
scales:
  likelihood:                    # triangles on the probability of an event
    VL: [0, 0.025, 0.05]         # published, Table XIII
    ML: [0.045, 0.0975, 0.15]    # published, Table XIII
    L: [0.1, 0.25, 0.4]          # published, Table XIII
    M: [0.35, 0.5, 0.65]         # reconstructed, model-labelled
    H: [0.6, 0.75, 0.9]          # reconstructed, model-labelled
    RH: [0.75, 0.85, 0.95]       # reconstructed, model-labelled
    MH: [0.85, 0.9025, 0.955]    # derived from Table XIX
    VH: [0.95, 0.975, 1]         # reconstructed, model-labelled
  dependence:                    # Table VI; as a fuzzy number, each peaks at its middle
    I: [0, 0]
    VW: [0.005, 0.2]
    W: [0.15, 0.5]
    S: [0.45, 0.85]
    VS: [0.8, 0.995]
    P: [1, 1]
