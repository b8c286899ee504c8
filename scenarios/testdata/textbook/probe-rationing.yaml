# Two buyers want 10 each from a stock of 10. Priority runs against the order of their names.
version: 1
nodes:
  - {name: depot, initial_stock: 10, rationing: priority}
  - {name: east, demand: {constant: 10}, policy: {type: base_stock, level: 0}}
  - {name: west, demand: {constant: 10}, policy: {type: base_stock, level: 0}}
links:
  - {from: depot, to: east, priority: 2}
  - {from: depot, to: west, priority: 1}
run: {step: 1, sequence: demand_first, horizon: 1}
