package facility

import "github.com/echelon/echelon/analytic/internal/milp"

// place is one product at a retailer or a warehouse.
type place struct{ at, product int }

// formulation is a problem as a program in units of flow. Since no cost is negative, "at least" serves for "exactly".
type formulation struct {
	milp.Program
	lanes              []int // of the first variables
	plants, warehouses []int // the variables of the sites that are not held
	heldCost           float64
}

func (p Problem) formulate(form Form) *formulation {
	m := &formulation{}
	wanted := make([]float64, len(p.TransitCost))
	for _, demand := range p.Demand {
		for k, d := range demand {
			wanted[k] += d
		}
	}
	made, sent := make([][]milp.Term, len(p.Plants)), make([][]milp.Term, len(p.Warehouses))
	served, bought, stocked := map[place][]milp.Term{}, map[place][]milp.Term{}, map[place][]milp.Term{}
	for _, i := range p.cheapestModes() {
		l := p.Lanes[i]
		var most float64
		switch {
		case l.Stage != Supply:
			most = p.Demand[l.To][l.Product]
		case form == Conserving:
			most = min(wanted[l.Product], p.Warehouses[l.To].Capacity)
		default:
			most = p.Warehouses[l.To].Capacity
		}
		if most == 0 {
			continue
		}
		j, to := m.Add(milp.Variable{Cost: p.unitCost(l), Size: most}), place{l.To, l.Product}
		in, out := milp.Term{Variable: j, Weight: 1}, milp.Term{Variable: j, Weight: -1}
		switch m.lanes = append(m.lanes, i); l.Stage {
		case Supply:
			made[l.From], stocked[to] = append(made[l.From], out), append(stocked[to], in)
		case Delivery:
			sent[l.From], served[to] = append(sent[l.From], out), append(served[to], in)
			if from := (place{l.From, l.Product}); form == Conserving {
				stocked[from] = append(stocked[from], out)
			}
		case Outside:
			bought[to] = append(bought[to], in)
		}
	}
	for k := range wanted {
		var pooled []milp.Term
		for i, demand := range p.Demand {
			switch at, d := (place{i, k}), demand[k]; {
			case d == 0:
			case form == Conserving:
				m.require(append(served[at], bought[at]...), d)
			default:
				if m.require(served[at], d); bought[at] != nil && form == Published {
					m.require(bought[at], d)
				} else if bought[at] != nil {
					pooled = append(pooled, milp.Term{Variable: bought[at][0].Variable, Weight: 1 / d})
				}
			}
		}
		if pooled != nil {
			m.require(pooled, 1)
		}
		for j, w := range p.Warehouses {
			if at := (place{j, k}); len(p.Plants) > 0 && form == Conserving {
				m.require(stocked[at], 0)
			} else if len(p.Plants) > 0 {
				m.require(stocked[at], w.Capacity)
			}
		}
	}
	m.plants, m.warehouses = m.limit(p.Plants, made), m.limit(p.Warehouses, sent)
	return m
}

func (m *formulation) require(terms []milp.Term, least float64) {
	if len(terms) > 0 || least > 0 {
		m.Rows = append(m.Rows, milp.Row{Terms: terms, Least: least})
	}
}

// limit keeps what leaves each site within its capacity if it is open, and at zero if not.
func (m *formulation) limit(sites []Site, leaving [][]milp.Term) (variables []int) {
	variables = make([]int, len(sites))
	for i, site := range sites {
		most := 0.0
		for _, t := range leaving[i] {
			most += m.Variables[t.Variable].Size
		}
		if most = min(most, site.Capacity); site.Open != nil {
			if *site.Open {
				m.heldCost += site.FixedCost
			}
			m.require(leaving[i], -most)
			continue
		}
		open := m.Add(milp.Variable{Cost: site.FixedCost, Binary: true, Size: 1})
		for _, t := range leaving[i] {
			if size := m.Variables[t.Variable].Size; size < most {
				m.Rows = append(m.Rows, milp.Row{Terms: []milp.Term{t, {Variable: open, Weight: size}}, Cut: true})
			}
		}
		m.require(append(leaving[i], milp.Term{Variable: open, Weight: most}), 0)
		variables[i] = open
	}
	return variables
}

// cheapestModes lists the lanes worth using. A mode has no capacity, so one of each set of parallel lanes will do.
func (p Problem) cheapestModes() (lanes []int) {
	closed := func(s Site) bool { return s.Open != nil && !*s.Open }
	seen := map[Lane]int{}
	for i, l := range p.Lanes {
		route := Lane{Stage: l.Stage, From: l.From, To: l.To, Product: l.Product}
		if l.Stage == Outside {
			route.From = 0
		}
		switch k, ok := seen[route]; {
		case l.Stage == Supply && closed(p.Plants[l.From]), l.Stage == Delivery && closed(p.Warehouses[l.From]):
		case !ok:
			seen[route], lanes = len(lanes), append(lanes, i)
		case p.unitCost(l) < p.unitCost(p.Lanes[lanes[k]]):
			lanes[k] = i
		}
	}
	return lanes
}
