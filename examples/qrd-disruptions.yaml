# Four seller batches in ten run slow: the row for 700 an hour in Table 3.9 of Kanchanapiboon (2009).
version: 1
model: qrd
time_unit: year
calendar: {hours_per_day: 10, days_per_year: 365}
params:
  B1: 24000
  B2: 15000
  delta1: 1000/h
  delta2: 700/h
  D: 480000/y
  Q: 5100
  R2: 1000
  Ch: 7/y
  Co: 1450
  round_demand: true
  slowdown_probability: 40%
  slowdown_min: 75%  # the rate is then uniform from 75% to 100%
  Cs: 15/y           # W1: per part that the seller lacks for an order
  Cb: 1000000/y      # W2: while a buyer batch waits for parts
  Cf: 25/y           # W3: per unit that customers wait for
  buy_in: true       # as in the thesis's spreadsheet, a buyer batch may start without its parts
run: {step: 1h, horizon: 65000h, replications: 30}
