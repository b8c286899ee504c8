# A plant that makes four shipments in each setup, for a depot that serves a shop.
version: 1
time_unit: day
nodes:
  - name: plant
    production: {rate: 100/d, setup_cost: 900}
    # A shipment takes 3 days to make; two more cover most orders that come early.
    policy: {type: ssmd, shipment: 300, deliveries: 4, interval: 10d, head_start: 5d}
    costs: {holding: 0.04/d}
  - name: depot
    policy: {type: reorder_quantity, reorder_point: 120, quantity: 300}
    costs: {holding: 0.05/d, order: 60}
  - name: shop
    demand: {poisson: 30/d}
    policy: {type: order_up_to, level: 80, review_period: 1d}
    costs: {holding: 0.08/d, shortage: 5}
links:
  - {from: plant, to: depot, lead_time: 3d, whole_orders: true}
  - {from: depot, to: shop, lead_time: 1d}
run: {step: continuous, horizon: 8200d, warmup: 200d}
