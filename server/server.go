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
	"starhash/internal/intake"
	"starhash/internal/panics"
	"starhash/server/internal/access"
	"starhash/server/internal/cluster"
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
	// Token signs in. If it is empty, one is generated once and kept in the data folder. Unless the server is Exposed,
	// the account that runs it and root then need no sign-in over loopback, on Linux.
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
	// Cluster, if it is set, makes the server one of several equals. DiskBudget then bounds the recordings in NATS.
	Cluster Cluster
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
	history    *history.DB
	feeder     *feed.Feeder
	flowCounts *metrics.Flows
	router     chi.Router
	// live is the recorder of a single server, or the cluster. The other of the two is nil.
	live     live.Service
	recorder *live.Recorder
	cluster  *cluster.Cluster
	sources  *intake.Intake

	// stop ends the websockets, the probes' connections and the background work.
	stop       context.CancelFunc
	background sync.WaitGroup
}

// New opens the data folder and starts a live recording. Call Close when done.
func New(config Config) (*Server, error) { return Open(context.Background(), config) }

// Open is New for a server that may have to wait for its cluster's engines. It gives up when ctx ends.
func Open(ctx context.Context, config Config) (*Server, error) {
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
	s.panics, s.guard = panics.NewGuard(s.log), &access.Guard{Token: config.Token, PublicURL: publicURL}
	if config.Cluster.isWanted() {
		err = s.startInCluster(ctx)
	} else {
		err = s.startAlone()
	}
	if err != nil {
		return nil, err
	}
	running, stop := context.WithCancel(context.Background())
	s.router, s.stop = s.routes(running), stop
	s.startBackgroundWork(running)
	return s, nil
}

// startAlone does not fail on a full disk or a damaged history: the captures can be used without it.
func (s *Server) startAlone() (err error) {
	if s.store, err = store.Open(s.config.Data); err != nil {
		return err
	}
	if restored := s.store.Restored(); restored > 0 {
		s.log.Warn("the catalogue lacked captures that are on disk; they are listed again, without their names, notes and share links", "captures", restored)
	}
	if err = s.loadToken(); err == nil {
		s.history, err = history.Embedded(s.config.Data)
	}
	if err != nil {
		return errors.Join(err, s.store.Close())
	}
	s.openServices(s.config.Data)
	s.openCollection(s.feeder)
	s.recorder, err = live.Start(live.Config{
		Store: s.store, Indexes: s.indexes, Log: s.log, Panics: s.panics,
		Limits: s.limits(), DecodeAs: s.config.DecodeAs, Retain: s.feeder.Retain, OnBegin: s.feeder.Follow,
	})
	if err != nil {
		return errors.Join(err, s.history.Close(), s.store.Close())
	}
	s.live, s.sources = s.recorder, s.recorder.Intake
	s.captures.BeforeDeletingRecording = s.recorder.Forget
	s.feeder.Start(s.recorder.IsBusy)
	return nil
}

// loadToken decides who must sign in, and with what. A server on loopback is exposed too if a proxy publishes it.
func (s *Server) loadToken() (err error) {
	s.guard.Store = s.store
	if s.config.Token != "" {
		return nil
	}
	public := s.guard.PublicURL
	if !s.config.Exposed && (public == nil || access.IsLoopback(public.Host)) {
		s.guard.IsOwner = access.IsOwner
	}
	s.guard.Token, err = s.store.Token()
	return err
}

// openServices makes what works on the store and the history. Deletions are noted in markerDir, or in the history if that is empty.
func (s *Server) openServices(markerDir string) {
	s.indexes, s.flowCounts = indexes.New(s.store, s.log, s.panics), metrics.NewFlows()
	s.history.NodeNames = s.store.NodeNames
	s.feeder = feed.New(feed.Config{
		History: s.history, Store: s.store, Indexes: s.indexes, Log: s.log, Panics: s.panics,
		Dir: markerDir, Retain: cmp.Or(s.config.Retain, DefaultRetain), OnLive: s.flowCounts.Count,
	})
}

func (s *Server) openCollection(keeper collection.Keeper) {
	s.captures = collection.New(s.store, s.indexes, keeper, cmp.Or(s.config.MaxUpload, DefaultMaxUpload))
	s.captures.OnNewFlows = s.feeder.Expect
}

func (s *Server) limits() live.Limits {
	return live.Limits{Size: s.config.RotateSize, Age: s.config.RotateAge, Budget: s.config.DiskBudget}
}

// Token gives the token that signs in.
func (s *Server) Token() string { return s.guard.Token }

// SignInPath gives the path of an address that signs a browser in with one click, for a day.
func (s *Server) SignInPath() string { return s.guard.SignInPath() }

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
	bound, err := s.sources.ListenUDP(address)
	if err != nil {
		return "", err
	}
	return bound.String(), nil
}

// Sniff records the signalling on a network interface. It needs Linux and CAP_NET_RAW.
func (s *Server) Sniff(device string) error { return s.sources.Sniff(device) }

// Record takes a pcap or pcapng stream as a named live source, until it ends.
func (s *Server) Record(name string, stream io.Reader) error {
	_, err := s.sources.Stream(name, stream)
	return err
}

// Close ends websockets and live capture, writes out what was received, and releases the data folder.
func (s *Server) Close() error {
	s.stop()
	s.background.Wait()
	if s.cluster != nil {
		return s.leaveCluster()
	}
	err := s.recorder.Close()
	s.feeder.Close()
	s.indexes.Close()
	return errors.Join(err, s.history.Close(), s.store.Close())
}
