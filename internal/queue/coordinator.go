package queue

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/echelon/echelon/internal/batch"
	"github.com/echelon/echelon/internal/study"
)

// Coordinator hands out a folder's missing cases and stores what comes back.
type Coordinator struct {
	Dial  Dialer
	Name  Name
	Build string // that workers must have
	// Lease is how long a worker may be silent before its job goes to another.
	Lease    time.Duration
	Progress func(done, planned int)
	// Ready is called once workers can join, and TurnedAway once for each other build that tries.
	Ready      func()
	TurnedAway func(build string)
}

const (
	DefaultLease = 15 * time.Second
	// outage is how long the coordinator waits for a server that has gone.
	outage = time.Minute
	// A job is sized to take jobSeconds, once the first results show how long a case takes.
	jobSeconds  = 0.5
	maxJobCases = 1000
	leastWindow = 16
)

type coordinator struct {
	Coordinator
	folder *batch.Folder
	conn   *nats.Conn
	js     jetstream.JetStream

	next        func() (int, bool) // the cases not yet in a job
	unassigned  int
	open        map[int]*openJob
	lastID      int
	seconds     float64 // that the finished jobs took,
	timed       int     // and their cases
	consumer    jetstream.Consumer
	lastContact time.Time

	mu      sync.Mutex // hellos are answered from another goroutine
	session string
	slots   map[string]int // by worker
	refused map[string]bool
}

type openJob struct {
	job
	published bool
	pieces    map[string][]byte // by worker
}

// Run returns when every case has a record. Until then it waits for workers, however long.
func (c Coordinator) Run(ctx context.Context, folder *batch.Folder) error {
	conn, err := c.Dial()
	if err != nil {
		return err
	}
	defer conn.Close()
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(patience))
	if err != nil {
		return err
	}
	c.Lease = cmp.Or(c.Lease, DefaultLease)
	next, stop := iter.Pull(folder.Missing())
	defer stop()
	r := &coordinator{
		Coordinator: c, folder: folder, conn: conn, js: js, next: next, unassigned: folder.Left(), open: map[int]*openJob{},
		slots: map[string]int{}, refused: map[string]bool{}, lastContact: time.Now(),
	}
	if _, err := conn.Request(c.Name.subject(topicHello), nil, 2*pulse); err == nil {
		return study.BadInputf("another batch is using the queue %q on this server; choose another with --queue", c.Name)
	}
	defer r.dismantle()
	if err := r.assemble(ctx); err != nil {
		return fmt.Errorf("cannot set up the queue, for which the server needs JetStream: %w", err)
	}
	return r.serve(ctx)
}

func (c *coordinator) serve(ctx context.Context) error {
	// Each slot of a worker awaits one reply at a time, so this has room for all.
	results := make(chan *nats.Msg, 1<<16)
	if _, err := c.conn.ChanSubscribe(c.Name.subject(topicResults), results); err != nil {
		return err
	}
	if _, err := c.conn.Subscribe(c.Name.subject(topicHello), c.greet); err != nil {
		return err
	}
	if err := c.conn.FlushTimeout(patience); err != nil {
		return err
	}
	if c.Ready != nil {
		c.Ready()
	}
	tick := time.NewTicker(pulse)
	defer tick.Stop()
	for planned := c.folder.Left(); c.folder.Left() > 0; {
		c.publish(ctx)
		var err error
		select {
		case <-ctx.Done():
			err = ctx.Err()
		case <-tick.C:
			err = c.inspect(ctx)
		case m := <-results:
			if err = c.receive(m); c.Progress != nil {
				c.Progress(planned-c.folder.Left(), planned)
			}
		}
		if err != nil {
			return err
		}
	}
	// The results are safe. A worker that misses this notice leaves when its wait is over.
	_ = c.conn.Publish(c.Name.subject(topicDone), nil)
	_ = c.conn.FlushTimeout(patience)
	return nil
}

// assemble builds the queue under a new session, in place of whatever an earlier one left.
func (c *coordinator) assemble(ctx context.Context) error {
	c.dismantle()
	session := rand.Text()
	spec, err := json.Marshal(c.folder.Study.Spec)
	if err != nil {
		return err
	}
	// With its demand history a study may exceed a message's 1 MiB, so it travels as an object, in pieces.
	store, err := c.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: c.Name.stream(), Storage: jetstream.MemoryStorage})
	if err != nil {
		return err
	}
	if _, err := store.PutBytes(ctx, session, spec); err != nil {
		return err
	}
	stream, err := c.js.CreateStream(ctx, jetstream.StreamConfig{
		Name: c.Name.stream(), Subjects: []string{c.Name.subject(topicJobs)},
		Retention: jetstream.WorkQueuePolicy, Storage: jetstream.MemoryStorage,
	})
	if err != nil {
		return err
	}
	consumer, err := stream.CreateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: session, AckPolicy: jetstream.AckExplicitPolicy, AckWait: c.Lease,
		MaxDeliver: -1, MaxAckPending: -1, MaxWaiting: 1 << 16,
	})
	if err != nil {
		return err
	}
	for _, j := range c.open {
		j.published = false
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.consumer, c.session = consumer, session
	return nil
}

// dismantle fails harmlessly where there is nothing to remove.
func (c *coordinator) dismantle() {
	ctx, cancel := context.WithTimeout(context.Background(), brief)
	defer cancel()
	_ = c.js.DeleteStream(ctx, c.Name.stream())
	_ = c.js.DeleteObjectStore(ctx, c.Name.stream())
}

func (c *coordinator) greet(m *nats.Msg) {
	c.mu.Lock()
	defer c.mu.Unlock()
	var h hello
	w := welcome{Build: c.Build}
	switch err := json.Unmarshal(m.Data, &h); {
	case err != nil:
	case h.Build == c.Build:
		w.Session, w.Lease, c.slots[h.Worker] = c.session, c.Lease, h.Slots
	case !c.refused[h.Build] && c.TurnedAway != nil:
		c.refused[h.Build] = true
		c.TurnedAway(h.Build)
	}
	reply, _ := json.Marshal(w)
	_ = m.Respond(reply) // the worker asks again
}

// publish keeps a few jobs waiting for each slot. One that fails to go out is tried on the next call.
func (c *coordinator) publish(ctx context.Context) {
	window := leastWindow
	c.mu.Lock()
	for _, slots := range c.slots {
		window += 2 * slots
	}
	c.mu.Unlock()
	for len(c.open) < window && c.unassigned > 0 {
		size := 1
		if c.seconds > 0 { // jobs shrink towards the end, so that all workers finish together
			size = max(1, min(int(min(maxJobCases, jobSeconds*float64(c.timed)/c.seconds)), c.unassigned/window))
		}
		cases := make([]int, size)
		for i := range cases {
			cases[i], _ = c.next()
		}
		c.unassigned -= size
		c.add(cases...)
	}
	ctx, cancel := context.WithTimeout(ctx, brief)
	defer cancel()
	for _, id := range slices.Sorted(maps.Keys(c.open)) {
		if j := c.open[id]; !j.published {
			data, _ := json.Marshal(j.job)
			if _, err := c.js.Publish(ctx, c.Name.subject(topicJobs), data); err != nil {
				return
			}
			j.published = true
		}
	}
}

func (c *coordinator) add(cases ...int) {
	c.lastID++
	c.open[c.lastID] = &openJob{job: job{c.lastID, cases}, pieces: map[string][]byte{}}
}

// inspect mends a queue that has lost jobs, as when its server has restarted.
func (c *coordinator) inspect(ctx context.Context) error {
	asking, cancel := context.WithTimeout(ctx, brief)
	defer cancel()
	info, err := c.consumer.Info(asking)
	switch {
	case err == nil && info.NumPending == 0 && info.NumAckPending == 0:
		// A job is acknowledged only after it is closed, so any that is open has been lost.
		for _, j := range c.open {
			j.published = false
		}
	case errors.Is(err, jetstream.ErrStreamNotFound) || errors.Is(err, jetstream.ErrConsumerNotFound):
		err = c.assemble(ctx)
	}
	if err == nil {
		c.lastContact = time.Now()
	} else if c.conn.IsClosed() || time.Since(c.lastContact) > outage {
		return fmt.Errorf("lost the NATS server: %w", err)
	}
	return nil
}

// receive takes a piece of a job's results. The worker acknowledges the job only on the reply that they are kept.
func (c *coordinator) receive(m *nats.Msg) error {
	reply := func(text string) error {
		_ = m.Respond([]byte(text)) // without it, the job is delivered again and found closed
		return nil
	}
	id, _ := strconv.Atoi(m.Header.Get(headerJob))
	j, worker, outcome := c.open[id], m.Header.Get(headerWorker), m.Header.Get(headerOutcome)
	switch offset := m.Header.Get(headerOffset); {
	case m.Header.Get(headerSession) != c.session:
		return reply("another session")
	case j == nil: // it was delivered twice
		return reply(replyKept)
	case offset == "0":
		j.pieces[worker] = m.Data
	case offset == strconv.Itoa(len(j.pieces[worker])):
		j.pieces[worker] = append(j.pieces[worker], m.Data...)
	default:
		return reply("a piece is missing")
	}
	var records []batch.Record
	switch {
	case outcome == "":
		return reply(replyKept)
	case outcome == outcomeGivenUp && len(j.Cases) > 1: // alone, its sound cases will succeed
		for _, number := range j.Cases {
			c.add(number)
		}
	case outcome == outcomeGivenUp:
		records = append(records, c.folder.Study.Failure(j.Cases[0], fmt.Sprintf("%d workers took it, and none came back with a result", deliveries)))
	default:
		for line := range bytes.Lines(j.pieces[worker]) {
			if r, ok := batch.ParseRecord(line); ok {
				records = append(records, r)
			}
		}
		if !slices.EqualFunc(records, j.Cases, func(r batch.Record, number int) bool { return r.Number == number }) {
			return reply("these are not the job's cases")
		}
		seconds, _ := strconv.ParseFloat(outcome, 64)
		c.seconds, c.timed = c.seconds+seconds, c.timed+len(records)
	}
	for _, r := range records {
		if err := c.folder.Add(r); err != nil {
			return err
		}
	}
	delete(c.open, id)
	return reply(replyKept)
}
