# Uses as much of the format as one network can. It is also the file of format 1 that every later release must open.
version: 1
description: "A plant, two stores and a line: yes, all of it"
time_unit: day
calendar: {hours_per_day: 8, days_per_week: 5, weeks_per_year: 50}
vars: {level: 12, lead: 1w}
nodes:
  - name: frames
    site: works
    policy: {type: min_max, reorder_point: 60, order_up_to: 200, review_period: 2, offset: 1, min_order: 5, max_order: 400, order_multiple: 5}
    storage: 500
    costs: {holding: 0.1, order: 4, review: 1, fixed: 5/w}
  - name: plant
    site: works
    initial_stock: 0
    rationing: priority
    policy: {type: reorder_quantity, reorder_point: 80, quantity: 40, echelon: true}
    production:
      rate: 10/h
      batch: 20
      time: {triangular: [0, 1, 2]}
      line: main
      slowdown: {probability: 10%, share: {uniform: [0.5, 1]}}
      abort: {probability: 5%, share: 50%}
      drift: {per_unit: 0.001, per_time: 0.01, defective: 20%, restore_every: 10, rework_cost: 2}
      setup_cost: 9
      unit_cost: 1
      stall_cost: 3
      holding: 0.2
    costs:
      holding: 0.3
      dispatch: 2
      charges: [{name: energy, amount: 0.1, per: unit_made}, {name: rent, amount: 10/w}]
  - name: "yes"
    demand: {compound_poisson: {rate: 2, size: {discrete: {values: [0, 1, 3], probabilities: [10%, 60%, 30%]}}}}
    unmet: {lost: 30%}
    price: 20
    decay: 1%/w
    policy: {type: order_up_to, level: 30, review_period: 1w}
    costs: {holding: 0.5, backorder: 2, shortage: 1, lost_sale: 4, spoilage: -1}
  - name: "007"
    demand: {negative_binomial: {mean: 6, sd: 4}, period: 2, spread: true}
    unmet: lost
    shelf_life: 4w
    policy: {type: base_stock, level: level}
  - {name: a.b, demand: {list: [1, 0, 2], block: 2, group: g}, policy: {type: base_stock, level: 0}}
  - {name: c, demand: {gamma_process: {rate: 1, sd: 2/w}}, policy: {type: call_off, reorder_point: 2, quantity: 9}}
  - {name: d, demand: {normal: {mean: 1, sd: 1}, returns: true}, production: {capacity: 9}, policy: {type: make_to_stock, reorder_point: 2, batch: 9}}
  - {name: e, demand: {poisson_count: 2, period: 3}, initial_stock: 1000}
links:
  - {from: outside, to: frames, lead_time: {lognormal: {mean: lead, sd: 1}}, overtaking: true, order_delay: 1, yield: {beta: [9, 1]}, unit_cost: 2}
  - {from: frames, to: plant, part: frame, quantity: 2, whole_orders: true, part_holding: 0}
  - {from: outside, to: plant, part: frame, backup: true, lead_time: {exponential: 2}}
  - {from: plant, to: "yes", lead_time: 1, priority: 2, consignment: {commission: 3, fee: 1/w, holding: 0.1, shortage: 1}}
  - from: plant
    to: "007"
    lead_time: {gamma: {mean: 2, sd: 1}}
    screening: {defective: 2%, rate: 100, unit_cost: 0.1, warranty: 1}
    expedite: {point: 1, lead_time: 0, unit_cost: 3}
    transit_holding: 0.3
    shipment_cost: 2
    price: 11
  - {from: plant, to: a.b, share: 2}
  - {from: outside, to: a.b, share: 1}
  - {from: outside, to: c}
disruptions:
  - {at: works, start: 50, duration: 1w}
  - {at: ["yes", "007"], effect: demand_surge, factor: 2, windows: [{start: 0, duration: 3}, {start: 90, duration: forever}]}
  - name: storm
    impacts: [{at: frames, effect: stock_destroyed, share: 10%}, {at: outside->frames, effect: longer_lead_time, extra: 2}]
    up: {exponential: {rate: 5/y}}
    down: 2
  - {at: plant, effect: reduced_capacity, factor: 50%, markov: {fail: 2%, recover: 30%}}
run: {step: 1d, sequence: demand_first, horizon: 200, warmup: 10, replications: 2, precision: 50%, seed: 18446744073709551615}
quantities: {stores: [yes.total_cost, 007.total_cost], margin: {profit: 0.5, constant: -2}}
validate:
  threshold: {stores: 10%, default: 200%}
  formulas: [{name: guess, quantity: stores, value: 2*level}, {column: elsewhere}]
