package engine_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/echelon/echelon/engine"
)

func TestNoTwoReplicationsShareAStream(t *testing.T) {
	seen := make(map[uint64]bool, 800_000)
	for _, name := range []string{"a", "b"} {
		s := engine.NewStream(0, 0, name)
		for seed := range uint64(2) {
			for replication := range 100_000 {
				s.Restart(seed, replication)
				for range 2 { // a stream that lags another by one is caught too
					bits := s.Uint64()
					if seen[bits] {
						t.Fatalf("stream %s of seed %d, replication %d repeats another", name, seed, replication)
					}
					seen[bits] = true
				}
			}
		}
	}
}

func TestNeighbouringReplicationsAreUncorrelated(t *testing.T) {
	const n = 50_000
	first := make([]float64, n+1)
	for i := range first {
		first[i] = engine.NewStream(1, i, "demand").Uniform()
	}
	if r := stat.Correlation(first[:n], first[1:], nil); math.Abs(r) > 4/math.Sqrt(n) {
		t.Errorf("the correlation is %v", r)
	}
}

func TestRestartForgetsEarlierDraws(t *testing.T) {
	for _, c := range distributions {
		used, fresh := engine.NewStream(1, 1, "x"), engine.NewStream(2, 3, "x")
		engine.Poisson{Mean: 77}.Sample(used)
		c.Sample(used)
		used.Restart(2, 3)
		for range 5 {
			if a, b := c.Sample(used), c.Sample(fresh); a != b {
				t.Errorf("%#v draws %v after a restart and %v when new", c.Distribution, a, b)
			}
		}
	}
}

// These values have no outside source: they are what users' seeded results depend on, so they must not change.
func TestSeededOutputIsFrozen(t *testing.T) {
	if got := engine.NewStream(1, 2, "demand").Uint64(); got != 0x7d85d5003e888c99 {
		t.Errorf("the first bits are %#x", got)
	}
	for _, c := range []struct {
		engine.Distribution
		sum float64
	}{
		{engine.Uniform{Min: 1, Max: 3}, 1994.4508819},
		{engine.Normal{Mean: 5, SD: 2}, 4954.2402255},
		{engine.Exponential{Mean: 4}, 4075.0457022},
		{engine.Gamma{Mean: 1, SD: 2}, 1107.8820768},
		{engine.Lognormal{Mean: 4, SD: 3}, 3943.7411161},
		{engine.Triangular{Min: 1, Mode: 2, Max: 6}, 2975.2104981},
		{engine.Beta{Alpha: 5, Beta: 1}, 835.2259580},
		{engine.Poisson{Mean: 10}, 9953},
		{engine.Poisson{Mean: 1000}, 1000347},
		{engine.NegativeBinomial{Mean: 12, SD: 4}, 12062},
		{engine.Discrete{Values: []float64{1, 2, 5}}, 2601},
	} {
		s, sum := engine.NewStream(1, 2, "demand"), 0.0
		for range 1000 {
			sum += c.Sample(s)
		}
		if math.Abs(sum-c.sum) > 1e-6 {
			t.Errorf("1,000 draws of %#v add up to %.7f, not %.7f", c.Distribution, sum, c.sum)
		}
	}
}
