package server

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"os"
	"path/filepath"

	"starhash/internal/probe/broker"
	"starhash/server/internal/cluster"
	"starhash/server/internal/history"
	"starhash/server/internal/store"
)

// DefaultCacheSize bounds a cluster's captures on one server's disk unless Cluster says otherwise.
const DefaultCacheSize = 20 << 30

// Cluster says how a server reaches the engines that it shares with its equals. NATS and Database go together.
type Cluster struct {
	// NATS lists the brokers' URLs, separated by commas. Database is a PostgreSQL URL. Either may hold credentials.
	NATS, Database string
	// These are files, each optional: the authority that vouches for the brokers,
	// a client certificate with its key, and NATS credentials.
	NATSAuthority, NATSCertificate, NATSKey, NATSCredentials string
	// Name is how the pages call this server. It defaults to the host's name.
	Name string
	// CacheSize bounds the captures and indexes that this server keeps in its data folder.
	CacheSize int64
	// OnWait, if not nil, is told again and again which engines the start is waiting for.
	OnWait func(engines []string)
}

func (c *Cluster) isWanted() bool { return c.NATS != "" || c.Database != "" }

// sharedStorage is a cluster's catalogue and history.
type sharedStorage struct {
	engines *cluster.Engines
	store   *store.Store
	history *history.DB
}

// open waits for the engines, also if one goes away again before the schemas are ready.
func (c *Cluster) open(ctx context.Context, cacheDir string, log *slog.Logger) (shared sharedStorage, err error) {
	if c.NATS == "" || c.Database == "" {
		return shared, errors.New("a cluster needs both NATS and PostgreSQL; give --nats and --database")
	}
	nats := broker.Options{URLs: c.NATS, CA: c.NATSAuthority, Certificate: c.NATSCertificate, Key: c.NATSKey, Credentials: c.NATSCredentials}
	if shared.engines, err = cluster.Connect(nats, c.Database, log); err != nil {
		return shared, err
	}
	shared.history = history.New(shared.engines.Database.History, history.PostgreSQL)
	err = shared.engines.WhenAvailable(ctx, c.OnWait, func() (err error) {
		if err = shared.history.Prepare(ctx); err == nil {
			shared.store, err = store.OpenShared(ctx, cacheDir, shared.engines.Database.Catalogue, shared.engines.Objects())
		}
		return err
	})
	if err != nil {
		return shared, errors.Join(err, shared.engines.Close())
	}
	return shared, nil
}

// startInCluster makes the server one of several. Its data folder then holds only a cache and a spool.
func (s *Server) startInCluster(ctx context.Context) error {
	config := &s.config.Cluster
	shared, err := config.open(ctx, filepath.Join(s.config.Data, "cache"), s.log)
	if err != nil {
		return err
	}
	s.store, s.history = shared.store, shared.history
	s.openServices("")
	hostName, _ := os.Hostname() // the name has a fallback
	err = shared.engines.WhenAvailable(ctx, config.OnWait, func() (err error) {
		if err = s.loadToken(); err == nil {
			s.cluster, err = cluster.Join(ctx, shared.engines, cluster.Config{
				Name: cmp.Or(config.Name, hostName, "server"), Store: s.store, Indexes: s.indexes, History: s.history, Feeder: s.feeder, Panics: s.panics,
				Limits: s.limits(), DecodeAs: s.config.DecodeAs, CacheSize: cmp.Or(config.CacheSize, DefaultCacheSize), Spool: filepath.Join(s.config.Data, "spool"),
			})
		}
		return err
	})
	if err != nil {
		return errors.Join(err, s.store.Close(), shared.engines.Close())
	}
	s.live, s.sources = s.cluster, s.cluster.Sources.Intake
	s.openCollection(s.cluster)
	return nil
}

func (s *Server) leaveCluster() error {
	err := s.cluster.Close()
	s.indexes.Close()
	return errors.Join(err, s.store.Close(), s.cluster.Engines.Close())
}

// awayEngines lists those of a cluster's engines that do not answer.
func (s *Server) awayEngines() []string {
	if s.cluster == nil {
		return nil
	}
	return s.cluster.Away()
}
