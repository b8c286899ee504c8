package runner

import (
	"slices"

	"github.com/echelon/echelon/sim"
	"github.com/echelon/echelon/validate"
)

// Metric is one measure pooled over the replications, as total over total.
type Metric struct {
	Name string
	// Unused marks a metric of a mechanism or price that the network does not have.
	Unused bool
	validate.Estimate

	totals, pers column
}

// Replications returns each replication's numerator and denominator, for paired tests.
func (m *Metric) Replications() (totals, pers []float64) { return m.totals.all(), m.pers.all() }

func (m *Metric) add(measured sim.Metric) {
	m.Unused = m.Unused && measured.Unused
	m.totals.add(measured.Total)
	m.pers.add(measured.Per)
}

func (m *Metric) estimate(deterministic bool) {
	switch {
	case !deterministic:
		m.Estimate = validate.Ratio(m.Replications())
	case m.pers.first == 0:
		m.Estimate = validate.Estimate{N: 1, Deterministic: true}
	default:
		m.Estimate = validate.Deterministic(m.totals.first / m.pers.first)
	}
}

// column holds one number a replication. It takes no room while they are all equal,
// as are most denominators and every unused metric.
type column struct {
	first  float64
	n      int
	values []float64
}

func (c *column) add(x float64) {
	switch {
	case c.n == 0:
		c.first = x
	case c.values != nil || x != c.first:
		c.values = append(c.all(), x)
	}
	c.n++
}

func (c *column) all() []float64 {
	if c.values != nil {
		return c.values
	}
	return slices.Repeat([]float64{c.first}, c.n)
}
