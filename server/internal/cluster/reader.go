package cluster

import (
	"context"
	"errors"
	"time"

	"starhash/internal/wake"

	"github.com/nats-io/nats.go/jetstream"
)

// message is one of a stream's.
type message struct {
	sequence uint64
	subject  string
	// stored is when the stream took it. Every reader gets the same time.
	stored time.Time
	data   []byte
}

// reader reads the messages of a subject in order, each once. It keeps its
// place itself, and makes a new consumer whenever there is a doubt about the old one.
type reader struct {
	*Engines
	stream, subject string
	// next is the lowest sequence number that has not been read.
	next uint64
}

// errInterrupted makes the reader begin again at its place.
var errInterrupted = errors.New("the consumer was interrupted")

// read visits the messages until visit fails or wants no more, or ctx ends. It calls caughtUp,
// if that is not nil, once it has read as many as were waiting when it began.
func (r *reader) read(ctx context.Context, caughtUp func(), visit func(message) (more bool, err error)) error {
	for {
		if err := r.consume(ctx, caughtUp, visit); !errors.Is(err, errInterrupted) {
			return err
		}
		if !wake.After(ctx, 100*time.Millisecond) {
			return ctx.Err()
		}
	}
}

func (r *reader) consume(ctx context.Context, caughtUp func(), visit func(message) (more bool, err error)) error {
	const prefetch, heartbeat = 4 << 20, time.Second
	// A consumer may be placed on a broker that has just died, so its creation is not waited for long.
	briefly, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	consumer, err := r.nats.JetStream.CreateConsumer(briefly, r.stream, jetstream.ConsumerConfig{
		FilterSubject: r.subject, DeliverPolicy: jetstream.DeliverByStartSequencePolicy, OptStartSeq: r.next,
		AckPolicy: jetstream.AckNonePolicy, Replicas: 1, MemoryStorage: true, InactiveThreshold: 10 * time.Second,
	})
	if err != nil {
		return errInterrupted
	}
	messages, err := consumer.Messages(jetstream.PullMaxBytes(prefetch), jetstream.PullExpiry(5*heartbeat), jetstream.PullHeartbeat(heartbeat))
	if err != nil {
		return errInterrupted
	}
	defer messages.Stop()
	waiting := consumer.CachedInfo().NumPending
	for delivered := uint64(1); ; delivered++ {
		if delivered > waiting && caughtUp != nil {
			caughtUp()
		}
		m, err := messages.Next(jetstream.NextContext(ctx))
		if err != nil {
			return errInterrupted
		}
		about, err := m.Metadata()
		if err != nil || about.Sequence.Consumer != delivered {
			return errInterrupted
		}
		if about.NumPending == 0 {
			waiting = 0
		}
		// A replica that is behind begins at its own end.
		if about.Sequence.Stream < r.next {
			continue
		}
		r.next = about.Sequence.Stream + 1
		if more, err := visit(message{about.Sequence.Stream, m.Subject(), about.Timestamp, m.Data()}); !more || err != nil {
			return err
		}
	}
}
