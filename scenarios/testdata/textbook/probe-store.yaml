# One store with a steady demand, which settings turn into several probes.
version: 1
vars: {S: 5, L: 1, start: S}
nodes:
  - name: store
    initial_stock: start
    demand: {constant: 5}
    policy: {type: base_stock, level: S}
    costs: {holding: 1}
links: [{from: outside, to: store, lead_time: L}]
run: {step: 1, sequence: demand_first, horizon: 40}
