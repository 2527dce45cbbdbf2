# The lower and upper bound on Cd at each of THERP's levels of dependence.
# Recalled from Table 20-21 of NUREG/CR-1278 and not read from it: check them against your copy.
cd_bounds:
  zero: [0, 0]
  low: [0.015, 0.15]
  moderate: [0.04, 0.5]
  high: [0.25, 1]
  complete: [0.5, 1]
