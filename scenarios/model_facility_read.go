package scenarios

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/echelon/echelon/analytic/facility"
	"github.com/echelon/echelon/sim"
)

// facilityPlace is an item of the parameter plants, warehouses or retailers. The zero value is the outside.
type facilityPlace struct {
	among string
	index int
}

var facilitySites = mapOf(record(func(f *form, s *facility.Site) {
	var open bool
	s.Capacity = math.Inf(1)
	field(f, "capacity", &s.Capacity, rate, "The most that it sends per time, of all products together.")
	field(f, "fixed_cost", &s.FixedCost, rate, "The cost per time of being open.")
	if field(f, "open", &open, flag, "Hold the site open or closed."); f.has("open") {
		s.Open = &open
	}
}))

// facilityRetailers gives each retailer's demand by product. One rate alone is that of a product without a name.
var facilityRetailers = mapOf(record(func(f *form, demand *[]entry[float64]) {
	required(f, "demand", demand, codec[[]entry[float64]]{read: func(r *reader, v *value, into *[]entry[float64]) {
		if *into = make([]entry[float64], 1); v.is(mapping) {
			mapOf(rate).read(r, v, into)
		} else {
			rate.read(r, v, &(*into)[0].Value)
		}
	}}, "The units wanted per time.")
}))

func (p *facilityProblem) readPlaces(a *args) {
	for _, key := range []string{"warehouses", "retailers", "lanes"} {
		if v := a.binding(key).written; v == nil || !v.is(scalar) && len(v.items) == 0 {
			a.refuse(key, "is missing", "'simulate init facility' shows how to write it; or name an OR-Library file under file")
		}
	}
	places := map[string]facilityPlace{sim.Outside: {}}
	name := func(key string, names *[]string, name string) {
		if _, taken := places[name]; taken || strings.TrimSpace(name) == "" || strings.Contains(name, "->") {
			a.refuse(key, fmt.Sprintf("%q cannot name a place", brief(name)), "give each a name of its own, without -> and other than outside")
		}
		places[name], *names = facilityPlace{key, len(*names)}, append(*names, name)
	}
	for _, site := range structure(a, "plants", facilitySites) {
		name("plants", &p.plants, site.Key)
		p.Plants = append(p.Plants, site.Value)
	}
	for _, site := range structure(a, "warehouses", facilitySites) {
		name("warehouses", &p.warehouses, site.Key)
		p.Warehouses = append(p.Warehouses, site.Value)
	}
	retailers := structure(a, "retailers", facilityRetailers)
	for _, r := range retailers {
		name("retailers", &p.retailers, r.Key)
		for _, d := range r.Value {
			if !slices.Contains(p.products, d.Key) {
				p.products = append(p.products, d.Key)
			}
		}
	}
	if len(p.products) > 1 && slices.Contains(p.products, "") && !a.failed() {
		a.refuse("retailers", "some demands name their products and some do not", "write each as in {demand: {bolts: 12}}")
	}
	for _, r := range retailers {
		demand := make([]float64, len(p.products))
		for _, d := range r.Value {
			demand[slices.Index(p.products, d.Key)] = d.Value
		}
		p.Demand = append(p.Demand, demand)
	}
	if !a.failed() && !slices.ContainsFunc(slices.Concat(p.Demand...), func(d float64) bool { return d > 0 }) {
		a.refuse("retailers", "none has any demand", "")
	}
	if !a.failed() { // a misread place would upset every lane that names it
		p.readProducts(a)
		p.readLanes(a, places)
	}
}

func (p *facilityProblem) unknownProduct(name string) (cause, fix string) {
	if cause = fmt.Sprintf("no retailer wants a product %q", brief(name)); p.products[0] == "" {
		return cause, "name it in a demand, as in {demand: {bolts: 12}}"
	}
	return cause, suggest(name, p.products)
}

func (p *facilityProblem) readProducts(a *args) {
	p.TransitCost = slices.Repeat([]float64{a.number("M")}, len(p.products))
	for _, product := range structure(a, "products", mapOf(record(func(f *form, cost *float64) {
		required(f, "transit_cost", cost, rate, "The cost per unit in transit per time.")
	}))) {
		if k := slices.Index(p.products, product.Key); k >= 0 {
			p.TransitCost[k] = product.Value
		} else {
			cause, fix := p.unknownProduct(product.Key)
			a.refuse("products", cause, fix)
		}
	}
}

var facilityStages = map[[2]string]facility.Stage{
	{"plants", "warehouses"}: facility.Supply, {"warehouses", "retailers"}: facility.Delivery, {"", "retailers"}: facility.Outside,
}

func (p *facilityProblem) readLanes(a *args, places map[string]facilityPlace) {
	structure(a, "lanes", listOf(record(func(f *form, l *facility.Lane) {
		var from, to, product, mode string
		required(f, "from", &from, label, "A plant, a warehouse or outside.")
		required(f, "to", &to, label, "A warehouse or a retailer.")
		required(f, "cost", &l.Cost, amount, "The cost per unit.")
		field(f, "lead_time", &l.LeadTime, duration, "The time in transit.")
		field(f, "product", &product, label, "The one product that it carries; by default all.")
		field(f, "mode", &mode, label, "A name for its means of transport.")
		find := func(key, name string) (facilityPlace, bool) {
			at, ok := places[name]
			if !ok && f.in.get(key).is(scalar) {
				f.fail(key, fmt.Sprintf("there is no place %q", brief(name)),
					suggest(name, slices.Concat(p.plants, p.warehouses, p.retailers, []string{sim.Outside})))
			}
			return at, ok
		}
		start, hasStart := find("from", from)
		end, hasEnd := find("to", to)
		stage, joins := facilityStages[[2]string{start.among, end.among}]
		switch l.Stage, l.From, l.To = stage, start.index, end.index; {
		case !hasStart || !hasEnd:
		case !joins:
			f.fail("to", fmt.Sprintf("no lane can lead from %s to %s", brief(from), brief(to)),
				"lanes go from a plant to a warehouse, or from a warehouse or outside to a retailer")
		case product != "" && !slices.Contains(p.products, product):
			cause, fix := p.unknownProduct(product)
			f.fail("product", cause, fix)
		case stage != facility.Outside || a.flag("outside_supply"):
			for k, name := range p.products {
				if l.Product = k; product == "" || product == name {
					p.Lanes, p.modes = append(p.Lanes, *l), append(p.modes, mode)
				}
			}
		}
	})))
}
