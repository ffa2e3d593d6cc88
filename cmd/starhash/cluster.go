package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"

	"starhash/server"
)

func natsFlags(command *cobra.Command, authority, certificate, key, credentials *string) {
	flags := command.Flags()
	flags.StringVar(authority, "nats-ca", "", "the authority that vouches for the NATS brokers, as PEM")
	flags.StringVar(certificate, "nats-cert", "", "client certificate for NATS, as PEM")
	flags.StringVar(key, "nats-key", "", "its private key, as PEM")
	flags.StringVar(credentials, "nats-creds", "", "NATS credentials file")
}

func clusterFlags(command *cobra.Command, c *server.Cluster) {
	command.Flags().StringVar(&c.NATS, "nats", "", "a cluster's NATS brokers, as nats:// or tls:// addresses separated by commas")
	command.Flags().StringVar(&c.Database, "database", "", "a cluster's PostgreSQL, as a postgres:// address")
	natsFlags(command, &c.NATSAuthority, &c.NATSCertificate, &c.NATSKey, &c.NATSCredentials)
}

func migrateCommand() *cobra.Command {
	config := server.Config{Retain: server.DefaultRetain}
	command := &cobra.Command{
		Use:   "migrate --nats URL,... --database URL",
		Short: "Copy a single server's data folder into a cluster",
		Long: "Copy a single server's data folder into a cluster: its captures with their IDs, notes and links, its history, node names and tokens.\n" +
			"Stop that server first. The folder keeps all that it has. After a failure, run the same command again.",
		Example: "  starhash migrate --data /var/lib/starhash --nats nats://n1:4222 --database postgres://starhash@db/starhash",
		Args:    cobra.NoArgs,
	}
	command.Flags().StringVar(&config.Data, "data", defaultDataDir(), "the folder to copy")
	command.Flags().Var((*longDuration)(&config.Retain), "retain", "the cluster's --retain")
	clusterFlags(command, &config.Cluster)
	command.RunE = func(command *cobra.Command, _ []string) error {
		if err := applyEnvironment(command); err != nil {
			return usageError{err}
		} else if config.Cluster.NATS == "" || config.Cluster.Database == "" {
			return usageError{errors.New("name the cluster with --nats and --database")}
		}
		ctx, stop := untilSignalled(command.Context())
		defer stop()
		config.Log = slog.New(slog.NewTextHandler(command.ErrOrStderr(), nil))
		return server.Migrate(ctx, config, command.OutOrStdout())
	}
	return command
}

// startingHandler answers for a server that is still starting, and then hands every request to it.
type startingHandler struct {
	// started is closed once the server is set, and waiting once it has to wait for an engine.
	started, waiting chan struct{}
	server           *server.Server
	engines          atomic.Pointer[[]string]
}

func newStartingHandler() *startingHandler {
	return &startingHandler{started: make(chan struct{}), waiting: make(chan struct{})}
}

func (h *startingHandler) noteWait(engines []string) {
	if h.engines.Swap(&engines) == nil {
		close(h.waiting)
	}
}

func (h *startingHandler) start(s *server.Server) {
	h.server = s
	close(h.started)
}

func (h *startingHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	select {
	case <-h.started:
	case <-h.waiting:
	case <-r.Context().Done():
		return
	}
	select {
	case <-h.started:
		h.server.ServeHTTP(w, r)
		return
	default:
	}
	text := fmt.Sprintf("this server is waiting for %s, and starts by itself when it can", strings.Join(*h.engines.Load(), " and "))
	w.Header().Set("Retry-After", "2")
	if strings.Contains(r.Header.Get("Accept"), "text/html") {
		w.Header().Set("Refresh", "2")
		http.Error(w, "starhash: "+text+".", http.StatusServiceUnavailable)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(http.StatusServiceUnavailable)
	_ = json.NewEncoder(w).Encode(map[string]string{"error": text}) // the client may have gone
}
