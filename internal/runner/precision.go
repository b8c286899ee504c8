package runner

import (
	"context"
	"fmt"
	"math"

	"github.com/echelon/echelon/validate"
)

const (
	// MaxForPrecision is the most replications that a precision may call for.
	MaxForPrecision = 10_000
	// leastForPrecision guards against stopping on a spread that is small by luck.
	leastForPrecision = 10
)

// Stop says why replication for a precision ended.
type Stop string

// The reasons to stop.
const (
	Reached   Stop = "reached"
	Capped    Stop = "cap"       // MaxForPrecision replications were not enough
	Undefined Stop = "undefined" // a target has no value, or varies about a mean of zero
)

// Precision is how tight the intervals became, by the widest among the targets.
type Precision struct {
	TargetPct   float64         `json:"target_pct"`
	AchievedPct validate.Number `json:"achieved_pct"`
	Metric      string          `json:"metric"`
	Stopped     Stop            `json:"stopped"`
}

// tighten adds replications in rounds. Each round's size follows from the replications before
// it alone, so the number of workers has no say in where it stops.
func (r *runner) tighten(ctx context.Context) error {
	targets := r.job.Targets
	if len(targets) == 0 {
		targets = []string{"total_cost"}
	}
	for {
		p, needed := Precision{TargetPct: r.job.PrecisionPct}, r.Replications
		for _, name := range targets {
			m := r.Metric(name)
			if m == nil {
				return fmt.Errorf("no metric %q to hold to a precision", name)
			}
			m.estimate(r.Deterministic)
			width := relativeWidth(m.Estimate)
			if !width.Defined {
				r.Precision = &Precision{TargetPct: p.TargetPct, Metric: name, Stopped: Undefined}
				r.warnf("precision was not reached: %s has no mean of which to take a percentage", name)
				return nil
			}
			if p.Metric == "" || width.Value > p.AchievedPct.Value {
				p.Metric, p.AchievedPct = name, width
			}
			n, ok := m.ReplicationsFor(p.TargetPct)
			if !ok {
				n = math.MaxInt32
			}
			needed = max(needed, n)
		}
		r.Precision = &p
		switch {
		case needed == r.Replications:
			p.Stopped = Reached
			return nil
		case r.Replications >= MaxForPrecision:
			p.Stopped = Capped
			r.warnf("precision was not reached: at the cap of %d replications %s is known to ±%.2g%%, not ±%g%%; "+
				"lengthen run.horizon", MaxForPrecision, p.Metric, p.AchievedPct.Value, p.TargetPct)
			return nil
		}
		// An early spread is rough: grow at most fourfold before looking again.
		if err := r.extend(ctx, min(needed, 4*r.Replications, MaxForPrecision)); err != nil {
			return err
		}
	}
}

func relativeWidth(e validate.Estimate) validate.Number {
	half := e.HalfWidth()
	if !half.Defined || half.Value == 0 {
		return half
	}
	return validate.NumberOf(100 * half.Value / math.Abs(e.Mean.Value))
}
