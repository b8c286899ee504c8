package cli

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/echelon/echelon/internal/stress"
	"github.com/echelon/echelon/scenarios"
	"github.com/echelon/echelon/sim"
)

func init() { register(stressCommand) }

// stressFlags are kept as text until the scenario's calendar is known.
type stressFlags struct {
	eachNode, eachProduct, eachLink, keep bool
	at, outages                           []string
	effect, start, follow, window, period string
	top                                   int
}

const (
	defaultOutage = "14d"
	defaultTop    = 20
)

func stressCommand(a *app) *cobra.Command {
	s := stressFlags{top: defaultTop}
	cmd := &cobra.Command{
		Use:   "stress SCENARIO",
		Short: "Which outage hurts most, how soon and for how long?",
		Long: `Set the undisturbed network against each of the scenario's disruptions, on common random numbers, or
knock out every node in turn. Reports the extra cost with its value at risk, the units short and
lost, the worst fill rate, and the times to survive and to recover.`,
		Example: `  simulate stress chain.yaml
  simulate stress chain.yaml --each-node --outage 14d
  simulate stress chain.yaml --at plant --outage 1w,2w,4w,8w
  simulate stress chain.yaml --each-link --effect longer_lead_time=5d --start 90d`,
		Args:              arguments("SCENARIO"),
		ValidArgsFunction: completeScenario,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.stress(cmd, args[0], s) },
	}
	f := cmd.Flags()
	f.BoolVar(&s.eachNode, "each-node", false, "knock out every node in turn, with all its products")
	f.BoolVar(&s.eachProduct, "each-product", false, "knock out every product at every node in turn")
	f.BoolVar(&s.eachLink, "each-link", false, "knock out every link in turn")
	f.StringArrayVar(&s.at, "at", nil, "knock out this `PLACE`: a node, a site or from->to (repeatable)")
	f.StringSliceVar(&s.outages, "outage", nil, "its `DURATION` (default: "+defaultOutage+"); several, as in 1w,2w,4w, give a curve")
	f.StringVar(&s.start, "start", "", "the `TIME` at which it starts (default: the end of the warm-up)")
	f.StringVar(&s.follow, "follow", "", "the `DURATION` simulated from its start (default: to the horizon, unless very far)")
	f.StringVar(&s.effect, "effect", "", "its `EFFECT`, as in no_orders or reduced_capacity=50% (default: shutdown)")
	f.BoolVar(&s.keep, "keep-disruptions", false, "keep the scenario's disruptions in the baseline and each knock-out")
	f.StringVar(&s.window, "window", "", "the `DURATION` over which the worst fill rate is taken (default: 1w)")
	f.StringVar(&s.period, "period", "", "the `DURATION` that a random disruption's figures cover (default: 1y)")
	f.Var(parsed(&s.top, "N", wholeUpTo(math.MaxInt32)), "top", "places to show in a table (default: 20)")
	completeWith(cmd, "effect", stressEffects()...)
	a.simulationFlags(cmd)
	withoutPrecision(cmd)
	a.resultFlags(cmd)
	return cmd
}

// withoutPrecision withdraws --precision from a command that gives all its cases the same replications.
func withoutPrecision(cmd *cobra.Command) {
	flag := cmd.Flags().Lookup("precision")
	flag.Hidden, flag.Value = true, parsed(new(string), "PERCENT", func(string) (string, error) {
		return "", fmt.Errorf("%s gives every case the same replications; set their number with --reps", cmd.Name())
	})
}

func (a *app) stress(cmd *cobra.Command, name string, flags stressFlags) error {
	s, err := a.resolve(name)
	if err != nil {
		return err
	}
	opts, err := flags.options(s)
	if err != nil {
		return badInput(err)
	}
	var done func()
	opts.Options, done = a.working("replications")
	r, err := stress.Run(cmd.Context(), s, opts)
	done()
	if err != nil {
		return err
	}
	a.warn(r.Warnings...)
	return a.emit(cmd, stressResult{r, flags.top})
}

func (f stressFlags) options(s *scenarios.Scenario) (opts stress.Options, err error) {
	duration := func(flag, text string) float64 {
		d, fault := s.Calendar.ParseDuration(text)
		switch {
		case err != nil:
		case fault != nil:
			err = fmt.Errorf("--%s: %w", flag, fault)
		case math.IsInf(d, 0):
			err = fmt.Errorf("--%s: %s is too long", flag, text)
		case d == 0 && flag != "start" && flag != "outage":
			err = fmt.Errorf("--%s must be above 0", flag)
		}
		return d
	}
	if f.window != "" {
		opts.FillWindow = duration("window", f.window)
	}
	if f.period != "" {
		opts.Period = duration("period", f.period)
	}
	if f.follow != "" {
		opts.Follow = duration("follow", f.follow)
	}
	if f.start != "" {
		opts.Start = new(duration("start", f.start))
	}
	for _, text := range f.outages {
		opts.Durations = append(opts.Durations, duration("outage", text))
	}
	// Whoever writes 1,2,4w means weeks throughout, and 1,5w may be a decimal comma.
	bare := func(text string) bool { _, err := parseFraction(text); return err == nil && text != "0" }
	if last := len(f.outages) - 1; err == nil && last > 0 && bare(f.outages[0]) && !bare(f.outages[last]) {
		err = fmt.Errorf("--outage %s: give each duration its unit, as in 1w,2w,4w, and write decimals with a point", strings.Join(f.outages, ","))
	}
	if len(f.outages) == 0 {
		opts.Durations = []float64{duration("outage", defaultOutage)}
	}
	if err == nil {
		opts.Places, err = f.places(s.Network)
	}
	if err == nil && f.effect != "" {
		opts.Effect, opts.Amount, err = parseStressEffect(f.effect, s.Calendar)
	}
	opts.KeepDisruptions = f.keep
	return opts, err
}

// places are those to knock out. An outage without any strikes every node.
func (f stressFlags) places(network sim.Network) ([]string, error) {
	places := slices.Clone(f.at)
	for _, at := range f.at {
		if err := stress.CheckPlace(network, at); err != nil {
			return nil, fmt.Errorf("--at: %w", err)
		}
	}
	if f.eachProduct {
		places = append(places, stress.Nodes(network)...)
	}
	if f.eachLink {
		if places = append(places, stress.Links(network)...); len(network.Links) == 0 {
			return nil, fmt.Errorf("--each-link: the network has no links")
		}
	}
	if f.eachNode || len(places) == 0 && len(f.outages) > 0 {
		places = append(places, stress.Sites(network)...)
	}
	if len(places) == 0 && (f.start != "" || f.follow != "" || f.effect != "" || f.keep) {
		return nil, fmt.Errorf("--start, --follow, --effect and --keep-disruptions need places to knock out; add --each-node or --at")
	}
	return places, nil
}

func stressEffects() (names []string) {
	for e := sim.Shutdown; e <= sim.DemandSurge; e++ {
		names = append(names, e.String())
	}
	return names
}

// parseStressEffect reads NAME or NAME=AMOUNT.
func parseStressEffect(text string, calendar scenarios.Calendar) (effect sim.Effect, amount float64, err error) {
	name, value, hasValue := strings.Cut(text, "=")
	i := slices.Index(stressEffects(), strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "-", "_"))
	if i < 0 {
		return 0, 0, fmt.Errorf("--effect: %q is not one of %s", name, strings.Join(stressEffects(), ", "))
	}
	effect = sim.Effect(i)
	example := map[sim.Effect]string{sim.ReducedCapacity: "50%", sim.StockDestroyed: "50%", sim.LongerLeadTime: "5d", sim.DemandSurge: "1.5"}[effect]
	fits := true
	switch {
	case example == "" && hasValue:
		return 0, 0, fmt.Errorf("--effect: %s takes no amount", effect)
	case effect == sim.StockDestroyed && !hasValue:
		amount = 1
	case effect == sim.LongerLeadTime:
		amount, err = calendar.ParseDuration(value)
		fits = amount > 0
	case example != "":
		amount, err = parseFraction(value)
		fits = amount >= 0 && (amount <= 1 || effect == sim.DemandSurge)
	}
	if err != nil || !fits {
		return 0, 0, fmt.Errorf("--effect: %s needs an amount, as in %[1]s=%s", effect, example)
	}
	if value = strings.TrimSpace(value); effect == sim.DemandSurge && (value[0] == '+' || strings.HasSuffix(value, "%") && amount < 1) {
		return 0, 0, fmt.Errorf("--effect: demand_surge multiplies demand; write %g for %s more, or %g for that share of the usual",
			1+amount, strings.TrimPrefix(value, "+"), amount)
	}
	return effect, amount, nil
}
