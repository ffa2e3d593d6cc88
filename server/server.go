// Package server is the web analyzer: its pages, its JSON API and websocket,
// its stored captures, and live capture.
package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"starhash/dissect"
	"starhash/server/internal/library"
	"starhash/server/internal/live"
	"starhash/server/internal/store"
)

// DefaultMaxUpload bounds an upload unless Config says otherwise.
const DefaultMaxUpload = 4 << 30

// Config says how a Server runs. Only Data is required.
type Config struct {
	// Data is the folder for captures and the catalogue.
	Data string
	// Token, if not empty, turns sign-in on. Exposed does so too, with a token that is made once and kept.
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
}

// Server is an http.Handler with a data folder.
type Server struct {
	config   Config
	public   *url.URL
	log      *slog.Logger
	store    *store.Store
	library  *library.Library
	recorder *live.Recorder
	handler  http.Handler
	guesses  guesses
	recent   recent
	// working and uploading hold a slot for each request of their kind.
	working, uploading chan struct{}
	viewers            atomic.Int64
	gsmtap             atomic.Value

	ctx        context.Context
	stop       context.CancelFunc
	background sync.WaitGroup
}

// New opens the data folder and starts a live recording. Call Close when done.
func New(config Config) (*Server, error) {
	s := &Server{
		config: config, log: cmp.Or(config.Log, slog.New(slog.DiscardHandler)),
		working: make(chan struct{}, mostWorking), uploading: make(chan struct{}, mostUploading),
	}
	s.config.MaxUpload = cmp.Or(config.MaxUpload, DefaultMaxUpload)
	err := dissect.Options{DecodeAs: config.DecodeAs}.Validate()
	if err == nil && config.PublicURL != "" {
		s.public, err = url.Parse(strings.TrimSuffix(config.PublicURL, "/"))
		if err != nil || s.public.Scheme != "http" && s.public.Scheme != "https" || s.public.Host == "" || s.public.Path != "" {
			err = fmt.Errorf("the public URL %q must be a scheme and a host, such as https://ss.example.org", config.PublicURL)
		}
	}
	if err != nil {
		return nil, err
	}
	if s.store, err = store.Open(config.Data); err != nil {
		return nil, err
	}
	// A proxy that publishes a loopback server exposes it just the same.
	if config.Token == "" && (config.Exposed || s.public != nil && !isLoopback(s.public.Host)) {
		s.config.Token, err = s.store.Token()
	}
	s.library = library.New(s.store, s.log)
	if err == nil {
		limits := live.Limits{Size: config.RotateSize, Age: config.RotateAge, Budget: config.DiskBudget}
		s.recorder, err = live.Start(s.store, s.library, s.log, limits, config.DecodeAs)
	}
	if err != nil {
		return nil, errors.Join(err, s.store.Close())
	}
	s.ctx, s.stop = context.WithCancel(context.Background())
	s.handler = s.routes()
	s.background.Go(s.resumeIndexing)
	return s, nil
}

// resumeIndexing reads, one by one, the captures whose indexing a restart cut short.
func (s *Server) resumeIndexing() {
	all, err := s.store.Captures()
	if err != nil {
		s.log.Error("captures not listed", "error", err)
	}
	for _, c := range all {
		if c.Frames >= 0 || c.Size == 0 || s.ctx.Err() != nil {
			continue
		}
		if open, err := s.library.Acquire(c); err == nil {
			open.Whole(s.ctx)
			open.Release()
		}
	}
}

// Token gives the token that signs in, or nothing if there is no sign-in.
func (s *Server) Token() string { return s.config.Token }

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.handler.ServeHTTP(w, r) }

// Add stores a capture as an upload would, and gives the path of its page.
func (s *Server) Add(name string, capture io.Reader) (path string, err error) {
	c, _, err := s.add(store.Capture{Name: name, Source: store.Upload, DecodeAs: s.config.DecodeAs}, capture)
	return "/c/" + c.ID, err
}

// ListenGSMTAP receives GSMTAP at host:port, or from a multicast group at
// group:port[@interface], and gives the address that it is bound to.
func (s *Server) ListenGSMTAP(address string) (string, error) {
	bound, err := s.recorder.ListenUDP(address)
	if err != nil {
		return "", err
	}
	if bound.Addr().IsUnspecified() {
		s.gsmtap.CompareAndSwap(nil, net.JoinHostPort("127.0.0.1", fmt.Sprint(bound.Port())))
	} else if !bound.Addr().IsMulticast() {
		s.gsmtap.CompareAndSwap(nil, bound.String())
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
	s.library.Close()
	return errors.Join(err, s.store.Close())
}
