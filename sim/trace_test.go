package sim_test

import (
	"slices"
	"testing"

	"github.com/echelon/echelon/sim"
)

func TestTraceOfOneNodeIsItsPartOfTheWhole(t *testing.T) {
	compared := 0
	for seed := range 100 {
		net, run := randomCase(seed)
		s, err := sim.New(net, run)
		if err != nil || run.Step == 0 { // the continuous clock may serve untraced nodes in another order of rounding
			continue
		}
		name := net.Nodes[0].Name
		var all, one []sim.Sample
		s.Trace(func(x sim.Sample) { all = append(all, x) })
		replicate(t, s, 0)
		s.Trace(func(x sim.Sample) { one = append(one, x) }, name)
		replicate(t, s, 0)
		if all = slices.DeleteFunc(all, func(x sim.Sample) bool { return x.Node != name }); len(one) == 0 || !slices.Equal(one, all) {
			t.Fatalf("seed %d: %d samples of %s, and %d in the whole trace", seed, len(one), name, len(all))
		}
		compared++
	}
	if compared < 20 {
		t.Errorf("only %d networks were compared", compared)
	}
}
