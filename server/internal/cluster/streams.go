package cluster

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"starhash/internal/probe/broker"
	"starhash/internal/probe/delivery"
	"starhash/server/internal/store"
)

const (
	packetStream  = "STARHASH_PACKETS"
	captureBucket = "starhash-captures"
	// captureStream is the stream in which JetStream keeps that bucket.
	captureStream  = "OBJ_" + captureBucket
	wantedReplicas = 3
)

// streams creates what starhash keeps in JetStream, and knows its latest state.
type streams struct {
	nats *broker.Conn
	log  *slog.Logger
	// Only refresh uses these. firstRefused is when the brokers were first found to be too few for the wanted replicas.
	firstRefused, lastGrown time.Time
	latest                  atomic.Pointer[streamState]
}

type streamState struct {
	packets, captures jetstream.Stream
	bucket            jetstream.ObjectStore
	// identity changes if the stream of packets is lost and made again, and so numbers its messages anew.
	identity string
	// sites lists those that have deliveries in the stream.
	sites []string
}

// refresh fails unless the stream of packets can be written.
func (s *streams) refresh(ctx context.Context) (err error) {
	state := *cmp.Or(s.latest.Load(), new(streamState))
	if state.packets == nil {
		if state, err = s.open(ctx); errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
			state, err = s.open(ctx) // another server was quicker
		}
		if err != nil {
			return err
		}
	}
	// A handle keeps the last answer without a lock, so the shared one is not used.
	own, err := s.nats.JetStream.Stream(ctx, packetStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		state, err = s.open(ctx)
		own = state.packets
	}
	if err != nil {
		return err
	}
	info, err := own.Info(ctx, jetstream.WithSubjectFilter(broker.AllSites))
	if err != nil {
		return err
	} else if info.Cluster != nil && info.Cluster.Name != "" && info.Cluster.Leader == "" {
		return errors.New("too few brokers are running to choose a leader")
	}
	state.identity, state.sites = info.Config.Description, nil
	for subject := range info.State.Subjects {
		if site, _ := broker.SenderOf(subject); delivery.CheckSiteName(site) == nil && !slices.Contains(state.sites, site) {
			state.sites = append(state.sites, site)
		}
	}
	s.latest.Store(&state)
	if info.Config.Replicas < s.replicas() && time.Since(s.lastGrown) > time.Minute {
		s.grow(ctx)
	}
	return nil
}

func (s *streams) replicas() int {
	if s.nats.ConnectedClusterName() == "" {
		return 1
	}
	return wantedReplicas
}

// open finds or creates the stream of packets and the bucket of captures.
func (s *streams) open(ctx context.Context) (state streamState, err error) {
	js := s.nats.JetStream
	if state.packets, err = js.Stream(ctx, packetStream); errors.Is(err, jetstream.ErrStreamNotFound) {
		err = s.create(func(replicas int) (err error) {
			state.packets, err = js.CreateStream(ctx, jetstream.StreamConfig{
				Name: packetStream, Description: "Packets of starhash's probes, " + store.NewID(),
				Subjects: []string{broker.AllSites}, Replicas: replicas, Discard: jetstream.DiscardNew,
			})
			return err
		})
	}
	if err != nil {
		return state, err
	}
	if state.bucket, err = js.ObjectStore(ctx, captureBucket); errors.Is(err, jetstream.ErrBucketNotFound) {
		err = s.create(func(replicas int) (err error) {
			state.bucket, err = js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: captureBucket, Replicas: replicas})
			return err
		})
	}
	if err == nil {
		state.captures, err = js.Stream(ctx, captureStream)
	}
	return state, err
}

// create makes do with fewer replicas only after a while, because the other brokers may just be starting.
func (s *streams) create(try func(replicas int) error) error {
	const noSuitablePeers, insufficientResources, patience = 10005, 10023, 15 * time.Second
	for replicas := s.replicas(); ; replicas-- {
		err := try(replicas)
		refusal, isRefused := errors.AsType[*jetstream.APIError](err)
		if !isRefused || refusal.ErrorCode != noSuitablePeers && refusal.ErrorCode != insufficientResources || replicas == 1 {
			return err
		}
		if s.firstRefused = cmp.Or(s.firstRefused, time.Now()); time.Since(s.firstRefused) < patience {
			return err
		}
		s.log.Warn("NATS has too few brokers for the wanted replicas; more are added when it has them", "replicas", replicas-1)
	}
}

// grow asks for the wanted replicas. It is tried again until there are enough brokers.
func (s *streams) grow(ctx context.Context) {
	s.lastGrown = time.Now()
	// The packets go last, because refresh goes by their replicas.
	for _, name := range []string{captureStream, packetStream} {
		stream, err := s.nats.JetStream.Stream(ctx, name)
		if err != nil {
			return
		}
		if config := stream.CachedInfo().Config; config.Replicas < wantedReplicas {
			config.Replicas = wantedReplicas
			if _, err := s.nats.JetStream.UpdateStream(ctx, config); err != nil {
				return
			}
			s.log.Info("a stream now has three replicas", "stream", name)
		}
	}
}
