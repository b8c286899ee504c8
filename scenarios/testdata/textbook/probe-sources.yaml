# Two sources of one part, of which a unit takes three.
version: 1
nodes:
  - {name: east, initial_stock: 100}
  - {name: west, initial_stock: 100}
  - {name: store, demand: {constant: 2}, policy: {type: base_stock, level: 4}}
links:
  - {from: east, to: store, part: bolt, quantity: 3, lead_time: 1}
  - {from: west, to: store, part: bolt, quantity: 3, lead_time: 1}
run: {step: 1, sequence: demand_first, horizon: 10}
