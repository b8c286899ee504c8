# One unit is wanted in period 0, of two parts with different lead times.
version: 1
nodes:
  - {name: near, initial_stock: 100}
  - {name: far, initial_stock: 100}
  - {name: store, demand: [1, 0, 0, 0, 0, 0], policy: {type: base_stock, level: 0}}
links:
  - {from: near, to: store, lead_time: 1}
  - {from: far, to: store, lead_time: 4}
run: {step: 1, sequence: demand_first, horizon: 6}
