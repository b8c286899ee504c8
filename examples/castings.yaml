# Rework and screening. A foundry repairs the flaws that it can see; its customer X-rays each lot for those that it cannot.
# Try: simulate run examples/castings.yaml --set lot=300
version: 1
description: A foundry casts housings to order for a pump maker
time_unit: week
vars:
  lot: 500
nodes:
  - name: foundry
    policy: {type: base_stock, level: 0} # makes only what is ordered
    production:
      rate: 1000/w
      setup_cost: 400
      unit_cost: 22
      # The mould may wear at any casting. From then on, one in five needs grinding.
      drift: {per_unit: 0.2%, defective: 20%, rework_cost: 6}
    costs: {holding: 0.1/w}
  - name: plant
    demand: {constant: 200/w}
    policy: {type: reorder_quantity, reorder_point: 150, quantity: lot}
    costs: {holding: 0.2/w, order: 50}
links:
  - from: foundry
    to: plant
    whole_orders: true
    price: 35 # paid for good castings only
    screening: {defective: {uniform: [0%, 8%]}, rate: 2000/w, unit_cost: 0.8, warranty: 10}
# The lots are much alike, so the timing of the first takes long to be forgotten.
run: {step: continuous, horizon: 6000w, warmup: 1000w}
