# A process that fails more often the faster it runs: Majumder (2016), chapter 9, with a linear failure rate.
version: 1
model: multi-buyer
time_unit: year
calendar: {weeks_per_year: 52}
params:
  d: [200, 100, 100]
  sigma: [9/w, 10/w, 15/w]
  Ab: [100, 150, 100]
  hb: [11, 11, 12]
  pi: [50, 50, 51]
  # For each buyer, the parts of its lead time. The third buyer's give the crashing costs that the
  # thesis's results imply, 58.1 at 4 weeks and 110.6 at 3, and not those of its table of inputs.
  lead_time_components:
    - - {normal: 20d, minimum: 6d, cost: 0.1/d}
      - {normal: 20d, minimum: 6d, cost: 1.2/d}
      - {normal: 16d, minimum: 9d, cost: 5/d}
    - - {normal: 20d, minimum: 6d, cost: 0.5/d}
      - {normal: 16d, minimum: 9d, cost: 1.3/d}
      - {normal: 13d, minimum: 6d, cost: 5.1/d}
    - - {normal: 45d, minimum: 10d, cost: 1.66/d}
      - {normal: 18d, minimum: 11d, cost: 7.5/d}
  Av: 5000     # the thesis prints 4000, but its results need 5000
  hv: 10
  a1: 35000
  a2: 0.1
  f: [0, 1e-4] # failures per year of production are 1e-4·P; add 1e-6 for P², and 1e-9 for P³
  R: 18        # the rework cost times the defective share; the results give only their product
