package queue

import (
	"errors"
	"regexp"
	"time"
)

// Name sets one coordinator and its workers apart from others on the same server.
type Name string

// DefaultName serves a server with one batch at a time.
const DefaultName Name = "default"

var namePattern = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)

// ParseName accepts what may stand in a NATS subject.
func ParseName(text string) (Name, error) {
	if !namePattern.MatchString(text) {
		return "", errors.New("use up to 64 letters, digits, - and _")
	}
	return Name(text), nil
}

func (n Name) subject(topic string) string { return "echelon." + string(n) + "." + topic }

// stream names the stream of jobs, and also the object store that holds the study.
func (n Name) stream() string { return "echelon_" + string(n) }

// The topics. Jobs go through JetStream; the rest are plain requests and notices.
const (
	topicJobs    = "jobs"
	topicHello   = "hello"
	topicResults = "results"
	topicDone    = "done"
)

// hello is how a worker joins, and then checks that its coordinator is still there.
// It and welcome must stay readable by other versions, so that those can be told why they are turned away.
type hello struct {
	Build  string `json:"build"`
	Worker string `json:"worker"`
	Slots  int    `json:"slots"`
}

type welcome struct {
	Build string `json:"build"`
	// Session names the consumer and the study's object. It changes whenever the queue is built anew,
	// and is empty for a worker that is turned away.
	Session string        `json:"session,omitempty"`
	Lease   time.Duration `json:"lease,omitempty"`
}

// job is some cases of the session's study.
type job struct {
	ID    int   `json:"id"`
	Cases []int `json:"cases"`
}

// The headers of a piece of a job's results. The pieces' bodies together are journal lines.
const (
	headerSession = "Echelon-Session"
	headerJob     = "Echelon-Job"
	headerWorker  = "Echelon-Worker"
	headerOffset  = "Echelon-Offset"
	// headerOutcome is on the last piece: the seconds that the job took, or outcomeGivenUp.
	headerOutcome  = "Echelon-Outcome"
	outcomeGivenUp = "given-up"
	replyKept      = "kept"
)

// deliveries is how often a job is tried. JetStream's own cap would leave an exhausted job in the stream
// with only an advisory to say so. So the consumer has none, and the next worker hands the job back unrun.
const deliveries = 3

const (
	// patience is how long a reply may take.
	patience = 20 * time.Second
	// brief is the wait for a reply that can safely be asked for again.
	brief = 3 * time.Second
	// pulse is how often each side checks on the other.
	pulse = time.Second
)
