package qrd

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// base is the thesis's base case, per year.
func base() Params {
	return Params{
		SellerBatch: 24000, BuyerBatch: 15000, SellerRate: 1000 * 3650, BuyerRate: 400 * 3650,
		Demand: 240000, OrderQuantity: 5100, SellerReorderPoint: 5100, BuyerReorderPoint: 1000,
		PartsPerUnit: 1, HoldingCost: 7, OrderCost: 1450, HoursPerTimeUnit: 3650,
	}
}

func (p Params) withQ(q float64) Params {
	p.OrderQuantity, p.SellerReorderPoint = q, q
	return p
}

type experiment struct {
	Params
	id     int
	column map[string]float64
}

// experiments are the 50 of Kanchanapiboon (2009), printed and recomputed.
func experiments(t *testing.T) []experiment {
	f, err := os.Open("testdata/experiments.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil || len(rows) != 51 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	var all []experiment
	for _, row := range rows[1:] {
		v := map[string]float64{}
		for i, name := range rows[0] {
			if v[name], err = strconv.ParseFloat(row[i], 64); err != nil {
				t.Fatal(err)
			}
		}
		p := base().withQ(v["Q"])
		p.SellerBatch, p.BuyerBatch, p.Demand = v["B1"], v["B2"], v["D"]
		p.SellerRate, p.BuyerRate = v["delta1"]*3650, v["delta2"]*3650
		all = append(all, experiment{p, int(v["case"]), v})
	}
	return all
}

func near(t *testing.T, what string, got Cost, want, tolerance float64) {
	t.Helper()
	if got.Err != nil || !(math.Abs(got.Value-want) <= tolerance) {
		t.Errorf("%s = %.9f (%v), want %.9f", what, got.Value, got.Err, want)
	}
}

func TestRevisedAgainstTheTables(t *testing.T) {
	var asPrinted []int
	for _, e := range experiments(t) {
		got, name := Revised(e.Params), "case "+strconv.Itoa(e.id)
		near(t, name+" V2", got.V2, e.column["V2_model_recomputed"], 0.00051)
		if math.Abs(got.V2.Value-e.column["V2_model_printed"]) <= 0.5 {
			asPrinted = append(asPrinted, e.id)
		}
		if e.id == 42 { // printed for another Q
			got = Revised(e.withQ(5100))
		}
		near(t, name+" V1", got.V1, e.column["V1_model_printed"], 1e-6)
	}
	if want := []int{1, 2, 4, 8, 12, 20}; !slices.Equal(asPrinted, want) {
		t.Errorf("V2 is as printed in cases %v, want %v", asPrinted, want)
	}
}

func TestMeanErrors(t *testing.T) {
	for _, c := range []struct {
		name, column    string
		formula         func(Params) Cost
		want, tolerance float64
	}{
		{"original", "V1_hourly", func(p Params) Cost { return Original(p).V1 }, 33.0, 0.05},
		{"original", "V2_hourly", func(p Params) Cost { return Original(p).V2 }, 17.05, 0.005},
		{"revised", "V1_hourly", func(p Params) Cost { return Revised(p).V1 }, 4.93, 0.005},
		{"revised", "V2_hourly", func(p Params) Cost { return Revised(p).V2 }, 25.0, 0.05},
	} {
		mean := 0.0
		for _, e := range experiments(t) {
			mean += 100 * math.Abs(c.formula(e.Params).Value/e.column[c.column]-1) / 50
		}
		near(t, c.name+" against "+c.column, Cost{Value: mean}, c.want, c.tolerance)
	}
}

// By hand, in hours: X1 = 2, Y1 = 0.5, X3 = 1, N·B1 = 30, U = 14, X4 = 7,
// Q/(Z·δ2) = 2 and T = 10.
func TestByHandWithTwoPartsAUnit(t *testing.T) {
	p := Params{
		SellerBatch: 30, BuyerBatch: 10, SellerRate: 10, BuyerRate: 2, Demand: 1, OrderQuantity: 8,
		SellerReorderPoint: 8, BuyerReorderPoint: 3, PartsPerUnit: 2, HoldingCost: 1, HoursPerTimeUnit: 1,
	}
	near(t, "original V1", Original(p).V1, (30+20+20)/10.0, 1e-12)
	near(t, "original V2", Original(p).V2, (80+48+0.7*(-4-24.2+98+30.0/7))/10, 1e-12)
	near(t, "revised V2", Revised(p).V2, (80+(4+0+16-5+80+1.6)*2/3+(48+20)/3.0)/10, 1e-12)
}

var formulas = map[string]func(Params) Costs{"original": Original, "revised": Revised, "exact": Exact}

func TestTheTimeUnitDoesNotMatter(t *testing.T) {
	for _, e := range experiments(t) {
		for _, hours := range []float64{1, 10, 70, 1.0 / 60} {
			p, k := e.Params, hours/3650
			p.SellerRate, p.BuyerRate, p.Demand = p.SellerRate*k, p.BuyerRate*k, p.Demand*k
			p.HoldingCost, p.HoursPerTimeUnit = p.HoldingCost*k, hours
			for name, f := range formulas {
				want := f(e.Params).Total().Value * k
				near(t, name, f(p).Total(), want, 1e-11*want)
			}
		}
	}
}

func TestOrderingCost(t *testing.T) {
	p := base().withQ(6000)
	p.PartsPerUnit = 2
	for name, f := range formulas {
		near(t, name, f(p).V3, 80*1450, 1e-9)
	}
}

func TestReasons(t *testing.T) {
	for _, c := range []struct {
		formula    string
		change     func(*Params)
		v1, v2, v3 string // part of the reason; empty if the cost applies
	}{
		{"original", func(p *Params) { *p = p.withQ(15001) }, "above Z·B2", "above Z·B2", ""},
		{"revised", func(p *Params) { *p = p.withQ(15001) }, "above Z·B2", "above Z·B2", ""},
		{"exact", func(p *Params) { *p = p.withQ(50001) }, "", "", ""},
		{"revised", func(p *Params) { p.HoursPerTimeUnit = 0 }, "", "hours", ""},
		{"exact", func(p *Params) { p.SellerReorderPoint = 5099 }, "at least 5100", "at least 5100", ""},
		{"exact", func(p *Params) { p.SellerBatch = 24000.000001 }, "", "common measure", ""},
		{"exact", func(p *Params) { *p = p.withQ(5100.000001) }, "common measure", "common measure", ""},
		{"exact", func(p *Params) { *p = p.withQ(1e-200) }, "common measure", "common measure", ""},
		{"exact", func(p *Params) { p.SellerBatch = 1e300 }, "", "common measure", ""},
		{"exact", func(p *Params) { p.OrderQuantity = 0 }, "Q must", "Q must", "Q must"},
		{"exact", func(p *Params) { p.BuyerReorderPoint = -1 }, "R2", "R2", "R2"},
		{"original", func(p *Params) { p.Demand = math.NaN() }, "finite", "finite", "finite"},
		{"revised", func(p *Params) { p.Demand = 2e6 }, "delta2", "delta2", "delta2"},
		{"exact", func(p *Params) { p.PartsPerUnit = 20 }, "delta1", "delta1", "delta1"},
		{"revised", func(p *Params) { p.SellerBatch = 1e300 }, "", "too large", ""},
	} {
		p := base()
		c.change(&p)
		got := formulas[c.formula](p)
		for i, cost := range []Cost{got.V1, got.V2, got.V3} {
			want := []string{c.v1, c.v2, c.v3}[i]
			if (cost.Err == nil) != (want == "") || cost.Err != nil && !strings.Contains(cost.Err.Error(), want) {
				t.Errorf("%s V%d of %+v: reason %v, want %q", c.formula, i+1, p, cost.Err, want)
			}
		}
		if (got.Total().Err == nil) != (c.v1+c.v2+c.v3 == "") {
			t.Errorf("%s total of %+v: reason %v", c.formula, p, got.Total().Err)
		}
	}
}
