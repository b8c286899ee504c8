package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/echelon/echelon/internal/batch"
	"github.com/echelon/echelon/internal/queue"
	"github.com/echelon/echelon/internal/render"
	"github.com/echelon/echelon/internal/runner"
)

func init() { register(workerCommand) }

// tokenVariable holds the token. No flag does, since every user of a machine can read its process list.
const tokenVariable = "ECHELON_TOKEN"

// bareListen is the value of --listen without one.
const bareListen = "localhost:4222"

// queueFlags say how a coordinator or a worker reaches the queue.
type queueFlags struct {
	listen, url, tokenFile string
	name                   queue.Name
	lease                  time.Duration
	access                 queue.Access
}

func (q *queueFlags) sharedFlags(cmd *cobra.Command) {
	q.name = queue.DefaultName
	cmd.Flags().Var(parsed(&q.name, "NAME", queue.ParseName), "queue", "sets this batch apart from others on the same server")
	cmd.Flags().StringVar(&q.tokenFile, "token-file", "", "a `FILE` that holds the server's token (default: $"+tokenVariable+")")
	cmd.Flags().StringVar(&q.access.CAFile, "tls-ca", "", "a PEM `FILE` of authorities to trust (default: the system's)")
}

func (q *queueFlags) coordinatorFlags(cmd *cobra.Command) {
	f := cmd.Flags()
	f.StringVar(&q.listen, "listen", "", "serve the cases to workers at `HOST:PORT`")
	f.Lookup("listen").NoOptDefVal = bareListen
	f.StringVar(&q.url, "nats", "", "serve them through the NATS server at this `URL`")
	f.StringVar(&q.access.CertFile, "tls-cert", "", "the PEM `FILE` of the certificate for --listen")
	f.StringVar(&q.access.KeyFile, "tls-key", "", "the PEM `FILE` of its key")
	f.DurationVar(&q.lease, "lease", queue.DefaultLease, "the `TIME` after which a silent worker's job goes to another")
	q.sharedFlags(cmd)
	cmd.MarkFlagsMutuallyExclusive("listen", "nats")
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
}

// takeAddress lets "--listen HOST:PORT" stand for "--listen=HOST:PORT", which a flag with an optional value needs.
func (q *queueFlags) takeAddress(args []string) []string {
	i := slices.IndexFunc(args, func(arg string) bool {
		_, port, err := net.SplitHostPort(arg)
		return err == nil && port != "" && strings.Trim(port, "0123456789") == ""
	})
	if len(args) != 2 || i < 0 || q.listen != bareListen && q.listen != args[i] {
		return args
	}
	q.listen = args[i]
	return []string{args[1-i]}
}

func (q *queueFlags) wanted() bool { return q.listen != "" || q.url != "" }

func (q *queueFlags) readToken() error {
	if q.access.Token = strings.TrimSpace(os.Getenv(tokenVariable)); q.tokenFile == "" {
		return nil
	}
	data, err := os.ReadFile(q.tokenFile)
	if err != nil { // the name is left out, in case it is the token itself
		return fmt.Errorf("--token-file cannot be read: %w", errors.Unwrap(err))
	}
	if q.access.Token = strings.TrimSpace(string(data)); q.access.Token == "" {
		return errors.New("--token-file is empty")
	}
	return nil
}

// check finds the faults of a coordinator's flags before any folder is made.
func (q *queueFlags) check(cmd *cobra.Command) error {
	if !q.wanted() {
		for _, name := range []string{"listen", "nats", "queue", "token-file", "tls-ca", "tls-cert", "lease"} {
			if cmd.Flags().Changed(name) {
				return fmt.Errorf("--%s needs an address, from --listen or --nats", name)
			}
		}
		return nil
	}
	if q.lease < 100*time.Millisecond {
		return errors.New("--lease must be at least 100ms")
	}
	err := q.readToken()
	if err == nil && q.listen != "" {
		err = q.access.CheckListen(q.listen)
	} else if err == nil {
		_, err = q.access.Remote(q.url)
	}
	return err
}

// coordinate has workers run the folder's cases. This process is one of them only if --workers asks.
func (a *app) coordinate(ctx context.Context, folder *batch.Folder, q *queueFlags, opts runner.Options) (err error) {
	c := queue.Coordinator{Name: q.name, Build: batch.Build(), Lease: q.lease, Progress: opts.Progress}
	url := q.url
	if q.listen != "" {
		server, err := q.access.Listen(q.listen, folder.Scratch())
		if err != nil {
			return err
		}
		defer server.Close()
		c.Dial, url = q.access.Within(server), server.ClientURL()
	} else if c.Dial, err = q.access.Remote(url); err != nil {
		return err
	}
	var local sync.WaitGroup
	defer local.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	c.Ready = func() {
		host, _ := os.Hostname()
		fmt.Fprintf(a.stderr, "Waiting for workers: %s\n", q.workerCommand(url, host))
		if opts.Workers > 0 {
			// It ends with the coordinator, which reports anything that they both suffer.
			local.Go(func() { _, _ = newWorker(c.Dial, q.name, opts.Workers, time.Hour).Run(ctx) })
		}
	}
	c.TurnedAway = func(build string) {
		fmt.Fprintf(a.stderr, "warning: turned away a worker of version %.80s\n", render.Clean(build))
	}
	return c.Run(ctx, folder)
}

// workerCommand is what to type in order to join the server at url, which runs on host.
func (q *queueFlags) workerCommand(url, host string) string {
	if host != "" { // a server on every interface has no address of its own
		url = strings.NewReplacer("//0.0.0.0:", "//"+host+":", "//[::]:", "//"+host+":").Replace(url)
	}
	command := "simulate worker " + shellWord(url)
	if q.name != queue.DefaultName {
		command += " --queue " + string(q.name)
	}
	if q.tokenFile != "" {
		command += " --token-file " + shellWord(q.tokenFile)
	}
	if q.access.CAFile != "" {
		command += " --tls-ca " + shellWord(q.access.CAFile)
	}
	return command
}

func newWorker(dial queue.Dialer, name queue.Name, slots int, wait time.Duration) queue.Worker {
	return queue.Worker{
		Dial: dial, Name: name, Build: batch.Build(), Slots: runner.Workers(slots), Wait: wait,
		Load: func(spec batch.Spec) (queue.Evaluator, error) { return batch.Load(spec) },
	}
}

func workerCommand(a *app) *cobra.Command {
	var q queueFlags
	var wait time.Duration
	cmd := &cobra.Command{
		Use:   "worker URL",
		Short: "Run cases for a batch on another machine",
		Long: `Join the batch that 'simulate batch --listen' or '--nats' serves at URL, and run its cases until it
is done. A worker needs no files, may come and go at any time, and must be the same version.`,
		Example: `  simulate worker nats://127.0.0.1:4222
  simulate worker tls://head-node:4222 --token-file token --tls-ca ca.pem`,
		Args: arguments("URL"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := q.readToken(); err != nil {
				return badInput(err)
			}
			dial, err := q.access.Remote(args[0])
			if err != nil {
				return err
			}
			w := newWorker(dial, q.name, a.flags.workers, wait)
			w.Waiting = func() { fmt.Fprintf(a.stderr, "No batch there yet; waiting up to %v.\n", wait) }
			w.Joined = func() { fmt.Fprintln(a.stderr, "Joined the batch.") }
			cases, err := w.Run(cmd.Context())
			if err == nil {
				_, err = fmt.Fprintf(a.stdout, "The batch is done; this worker ran %s.\n", count(cases, "case"))
			}
			return err
		},
	}
	a.workersFlag(cmd)
	cmd.Flags().DurationVar(&wait, "wait", time.Minute, "the `TIME` to wait for a batch to appear, or to come back")
	q.sharedFlags(cmd)
	return cmd
}
