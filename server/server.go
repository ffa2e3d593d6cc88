// Package server is the web analyzer: its pages, its JSON API and websocket,
// its stored captures, and live capture.
package server

import (
	"cmp"
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/internal/panics"
	"starhash/server/internal/access"
	"starhash/server/internal/collection"
	"starhash/server/internal/history"
	"starhash/server/internal/history/feed"
	"starhash/server/internal/indexes"
	"starhash/server/internal/live"
	"starhash/server/internal/metrics"
	"starhash/server/internal/store"
)

// DefaultMaxUpload bounds an upload unless Config says otherwise.
const DefaultMaxUpload = 4 << 30

// DefaultRetain is how long the history keeps a live flow unless Config says otherwise.
const DefaultRetain = 90 * 24 * time.Hour

// Config says how a Server runs. Only Data is required.
type Config struct {
	// Data is the folder for captures and the catalogue.
	Data string
	// Token, if not empty, turns sign-in on. Without one, Exposed
	// turns it on with a token that is generated once and kept in the data folder.
	Token   string
	Exposed bool
	// PublicURL is the scheme and host by which people reach the server through a proxy.
	PublicURL string
	// MaxUpload bounds a capture's bytes, after decompression too.
	MaxUpload int64
	// RotateSize and RotateAge end a live recording, and DiskBudget bounds all of them. Zero means no limit.
	RotateSize, DiskBudget int64
	RotateAge              time.Duration
	// DecodeAs holds the rules that new captures start with.
	DecodeAs []string
	// Log, if not nil, receives what goes wrong. It never gets a token or subscriber data.
	Log *slog.Logger
	// Retain is how long the history keeps a live flow after it was received. Zero means DefaultRetain.
	Retain time.Duration
}

// Server is an http.Handler with a data folder.
type Server struct {
	config     Config
	log        *slog.Logger
	panics     *panics.Guard
	guard      *access.Guard
	store      *store.Store
	indexes    *indexes.Cache
	captures   *collection.Collection
	recorder   *live.Recorder
	history    *history.DB
	feeder     *feed.Feeder
	flowCounts *metrics.Flows
	router     chi.Router

	// stop ends the websockets, the probes' connections and the background work.
	stop       context.CancelFunc
	background sync.WaitGroup
}

// New opens the data folder and starts a live recording. Call Close when done.
func New(config Config) (*Server, error) {
	if err := (dissect.Options{DecodeAs: config.DecodeAs}).Validate(); err != nil {
		return nil, err
	}
	if config.Retain < 0 {
		return nil, errors.New("the time for which flows are retained must not be negative")
	}
	publicURL, err := access.ParsePublicURL(config.PublicURL)
	if err != nil {
		return nil, err
	}
	s := &Server{config: config, log: cmp.Or(config.Log, slog.New(slog.DiscardHandler))}
	if s.store, err = store.Open(config.Data); err != nil {
		return nil, err
	}
	if restored := s.store.Restored(); restored > 0 {
		s.log.Warn("the catalogue lacked captures that are on disk; they are listed again, without their names, notes and share links", "captures", restored)
	}
	s.panics = panics.NewGuard(s.log)
	s.guard = &access.Guard{Token: config.Token, PublicURL: publicURL}
	// A server on loopback is exposed too if a proxy publishes it.
	exposed := config.Exposed || publicURL != nil && !access.IsLoopback(publicURL.Host)
	if exposed && config.Token == "" {
		if s.guard.Token, err = s.store.Token(); err != nil {
			return nil, errors.Join(err, s.store.Close())
		}
	}
	s.indexes = indexes.New(s.store, s.log, s.panics)
	if err := s.openHistory(); err != nil {
		return nil, errors.Join(err, s.store.Close())
	}
	s.captures = collection.New(s.store, s.indexes, s.feeder, cmp.Or(config.MaxUpload, DefaultMaxUpload))
	limits := live.Limits{Size: config.RotateSize, Age: config.RotateAge, Budget: config.DiskBudget}
	s.recorder, err = live.Start(live.Config{Store: s.store, Indexes: s.indexes, Log: s.log, Panics: s.panics, Limits: limits, DecodeAs: config.DecodeAs, OnBegin: s.feeder.Follow})
	if err != nil {
		return nil, errors.Join(err, s.history.Close(), s.store.Close())
	}
	s.feeder.Start(s.recorder.IsBusy)
	running, stop := context.WithCancel(context.Background())
	s.router, s.stop = s.routes(running), stop
	s.startBackgroundWork(running)
	return s, nil
}

// openHistory does not fail on a full disk or a damaged history: the captures can be used without it.
func (s *Server) openHistory() (err error) {
	if s.history, err = history.Embedded(s.config.Data); err != nil {
		return err
	}
	s.history.NodeName = func(address string) string { return s.store.NodeNames().Name(address) }
	s.flowCounts = metrics.NewFlows()
	s.feeder = feed.New(feed.Config{
		History: s.history, Store: s.store, Indexes: s.indexes, Log: s.log, Panics: s.panics,
		Dir: s.config.Data, Retain: cmp.Or(s.config.Retain, DefaultRetain), OnLive: s.flowCounts.Count,
	})
	return nil
}

// Token gives the token that signs in, or nothing if there is no sign-in.
func (s *Server) Token() string { return s.guard.Token }

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.router.ServeHTTP(w, r) }

// Add stores a capture as an upload would, and gives the path of its page.
func (s *Server) Add(name string, capture io.Reader) (path string, err error) {
	c, err := s.captures.Add(store.Capture{Name: name, Source: store.Upload, DecodeAs: s.config.DecodeAs}, capture)
	return "/c/" + c.ID, err
}

// AddMerged is Add for several files, which become one capture merged by time. next gives each in turn, and then io.EOF.
func (s *Server) AddMerged(next func() (name string, file io.Reader, err error)) (path string, err error) {
	c, err := s.captures.AddFiles(store.Capture{Source: store.Upload, DecodeAs: s.config.DecodeAs}, next)
	return "/c/" + c.ID, err
}

// ListenGSMTAP receives GSMTAP at host:port, or from a multicast group at
// group:port[@interface], and gives the address that it is bound to.
func (s *Server) ListenGSMTAP(address string) (string, error) {
	bound, err := s.recorder.ListenUDP(address)
	if err != nil {
		return "", err
	}
	return bound.String(), nil
}

// Sniff records the signalling on a network interface. It needs Linux and CAP_NET_RAW.
func (s *Server) Sniff(device string) error { return s.recorder.Sniff(device) }

// Record takes a pcap or pcapng stream as a named live source, until it ends.
func (s *Server) Record(name string, stream io.Reader) error {
	_, err := s.recorder.Stream(name, stream)
	return err
}

// Close ends websockets and live capture, writes out what was received, and releases the data folder.
func (s *Server) Close() error {
	s.stop()
	s.background.Wait()
	err := s.recorder.Close()
	s.feeder.Close()
	s.indexes.Close()
	return errors.Join(err, s.history.Close(), s.store.Close())
}
