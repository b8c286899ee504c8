# A warehouse and a retailer, whose supply is disrupted in periods 3 and 4.
version: 1
nodes:
  - {name: warehouse, policy: {type: base_stock, level: 10}, costs: {holding: 1}}
  - name: store
    demand: {constant: 5}
    policy: {type: base_stock, level: 12}
    costs: {holding: 2, backorder: 10}
links:
  - {from: outside, to: warehouse, lead_time: 1}
  - {from: warehouse, to: store, lead_time: 2, transit_holding: 1}
disruptions: [{at: warehouse->store, effect: no_orders, start: 3, duration: 2}]
run: {step: 1, sequence: demand_first, horizon: 10}
