package main

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"starhash/server"
)

const defaultListen = "127.0.0.1:8080"

type serveFlags struct {
	server.Config
	listen, certificate, key string
	gsmtap, interfaces       []string
	merge                    bool
}

func serveCommand() *cobra.Command {
	f := serveFlags{Config: server.Config{MaxUpload: server.DefaultMaxUpload, RotateSize: 256 << 20, DiskBudget: 10 << 30, Retain: server.DefaultRetain}}
	f.Cluster.CacheSize = server.DefaultCacheSize
	command := &cobra.Command{
		Use:   "serve [FILE...]",
		Short: "Run the web analyzer",
		Long: "Run the web analyzer. Each FILE is stored as an upload, or with --merge all as one; - records a pcap stream from standard input live.\n" +
			"Each flag can also be set in the environment: --public-url as STARHASH_PUBLIC_URL, and so on.\n" +
			"People sign in with STARHASH_TOKEN, or else with a token that is made and printed. Without STARHASH_TOKEN, a server on\n" +
			"loopback lets its own account and root in without sign-in, on Linux.",
		Example: `  starhash serve trace.pcap
  starhash serve --gsmtap 239.193.23.1:4729 --gsmtap 239.193.23.2:4729
  tcpdump -U -w - sctp | starhash serve -
  starhash serve --listen :8443 --tls-cert cert.pem --tls-key key.pem`,
	}
	flags := command.Flags()
	flags.StringVar(&f.listen, "listen", defaultListen, "address for HTTP")
	flags.StringVar(&f.Data, "data", defaultDataDir(), "folder for captures, notes and links")
	flags.StringSliceVar(&f.gsmtap, "gsmtap", []string{"127.0.0.1:4729"}, "UDP address or multicast group[@interface] to receive GSMTAP on, or off (repeatable)")
	flags.StringSliceVar(&f.interfaces, "interface", nil, "network interface to capture signalling on; Linux only (repeatable)")
	flags.BoolVar(&f.merge, "merge", false, "store the files as one capture, merged by time")
	flags.StringVar(&f.PublicURL, "public-url", "", "the URL by which people reach the server through a reverse proxy")
	flags.StringVar(&f.certificate, "tls-cert", "", "certificate chain, as PEM")
	flags.StringVar(&f.key, "tls-key", "", "private key, as PEM")
	flags.Var((*size)(&f.MaxUpload), "max-upload", "largest capture accepted, after decompression too")
	flags.Var((*size)(&f.RotateSize), "rotate-size", "size at which a live recording ends")
	flags.DurationVar(&f.RotateAge, "rotate-age", 24*time.Hour, "age at which a live recording ends")
	flags.Var((*size)(&f.DiskBudget), "disk-budget", "disk for live recordings; the oldest go first")
	flags.Var((*longDuration)(&f.Retain), "retain", "how long the history keeps a live flow, such as 90d or 12h")
	decodeAsFlag(command, &f.DecodeAs)
	clusterFlags(command, &f.Cluster)
	flags.StringVar(&f.Cluster.Name, "server-name", "", "in a cluster, what the pages call this server (default the host's name)")
	flags.Var((*size)(&f.Cluster.CacheSize), "cache-size", "in a cluster, disk for this server's copies of captures")
	command.RunE = func(command *cobra.Command, files []string) error {
		if err := applyEnvironment(command); err != nil {
			return usageError{err}
		}
		if (f.Cluster.NATS == "") != (f.Cluster.Database == "") {
			return usageError{errors.New("--nats and --database go together")}
		}
		ctx, stop := untilSignalled(command.Context())
		defer stop()
		go giveSmallHeapRoom(ctx)
		return f.serve(ctx, command, files)
	}
	return command
}

// untilSignalled returns a context that ends at the first signal. A second one ends the process at once.
func untilSignalled(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(parent, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

func (f *serveFlags) listener() (listener net.Listener, address string, err error) {
	var certificates []tls.Certificate
	if f.certificate != "" || f.key != "" {
		if f.certificate == "" || f.key == "" {
			return nil, "", usageError{errors.New("--tls-cert and --tls-key go together")}
		}
		certificate, err := tls.LoadX509KeyPair(f.certificate, f.key)
		if err != nil {
			return nil, "", err
		}
		certificates = append(certificates, certificate)
	}
	if listener, err = net.Listen("tcp", f.listen); err != nil {
		return nil, "", fmt.Errorf("%w; choose another address with --listen", err)
	}
	bound := *listener.Addr().(*net.TCPAddr)
	if f.Exposed = !bound.IP.IsLoopback(); bound.IP.IsUnspecified() {
		bound.IP = net.IPv4(127, 0, 0, 1)
	}
	if certificates == nil {
		return listener, "http://" + bound.String(), nil
	}
	return tls.NewListener(listener, &tls.Config{Certificates: certificates, MinVersion: tls.VersionTLS12}), "https://" + bound.String(), nil
}

func (f *serveFlags) serve(ctx context.Context, command *cobra.Command, files []string) (err error) {
	out := command.OutOrStdout()
	listener, address, err := f.listener()
	if err != nil {
		return err
	}
	defer listener.Close()
	f.Token, f.Log = strings.TrimSpace(os.Getenv("STARHASH_TOKEN")), slog.New(slog.NewTextHandler(command.ErrOrStderr(), nil))
	handler := newStartingHandler()
	f.Cluster.OnWait = handler.noteWait
	web := &http.Server{
		Handler: handler, ReadHeaderTimeout: 20 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 256 << 10,
		ErrorLog: slog.NewLogLogger(f.Log.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- web.Serve(listener) }()
	defer web.Close()
	analyzer, err := server.Open(ctx, f.Config)
	if errors.Is(err, context.Canceled) {
		return nil
	} else if err != nil {
		return err
	}
	address = cmp.Or(strings.TrimSuffix(f.PublicURL, "/"), address)
	if err := f.attach(command, analyzer, address, files); err != nil {
		return errors.Join(err, analyzer.Close())
	}
	kept := "data"
	if f.Cluster.NATS != "" {
		kept = "cache"
	}
	fmt.Fprintf(out, "starhash is at %s, with its %s in %s\n", address, kept, f.Data)
	if f.Token == "" { // a token that was given is not written to logs
		fmt.Fprintf(out, "Open it, signed in: %s%s\n", address, analyzer.SignInPath())
		fmt.Fprintf(out, "Sign in with the token %s\n", analyzer.Token())
	}
	handler.start(analyzer)
	select {
	case err = <-failed:
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	if web.Shutdown(grace) != nil { // probes and long downloads do not end by themselves
		err = errors.Join(err, web.Close())
	}
	return errors.Join(err, analyzer.Close())
}

// attach starts the live sources and stores the files. A GSMTAP port that is taken is no reason to stop.
func (f *serveFlags) attach(command *cobra.Command, analyzer *server.Server, address string, files []string) error {
	out, errOut := command.OutOrStdout(), command.ErrOrStderr()
	for _, source := range f.gsmtap {
		if source == "off" || source == "" {
			continue
		}
		if bound, err := analyzer.ListenGSMTAP(source); err != nil {
			fmt.Fprintln(errOut, "starhash: warning: not receiving GSMTAP:", err)
		} else {
			fmt.Fprintln(out, "Receiving GSMTAP on UDP", bound)
		}
	}
	for _, device := range f.interfaces {
		if err := analyzer.Sniff(device); err != nil {
			return err
		}
		fmt.Fprintln(out, "Capturing on", device)
	}
	var toMerge []string
	for _, name := range files {
		if name == "-" {
			go recordInput(analyzer, command.InOrStdin(), errOut)
			fmt.Fprintf(out, "Recording standard input: %s/live\n", address)
			continue
		}
		if f.merge {
			toMerge = append(toMerge, name)
			continue
		}
		file, err := os.Open(name)
		if err != nil {
			return err
		}
		path, err := analyzer.Add(filepath.Base(name), file)
		if err = errors.Join(err, file.Close()); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		fmt.Fprintf(out, "%s: %s%s\n", name, address, path)
	}
	if toMerge == nil {
		return nil
	}
	path, err := addMerged(analyzer, toMerge)
	if err != nil {
		return fmt.Errorf("%s: %w", inputName(toMerge), err)
	}
	fmt.Fprintf(out, "%s: %s%s\n", inputName(toMerge), address, path)
	return nil
}

func addMerged(analyzer *server.Server, paths []string) (string, error) {
	names, files := make([]string, len(paths)), make([]io.Reader, len(paths))
	for i, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			return "", err
		}
		defer file.Close()
		names[i], files[i] = filepath.Base(path), file
	}
	return analyzer.AddMerged(eachFile(names, files))
}

func recordInput(analyzer *server.Server, in io.Reader, errOut io.Writer) {
	if err := analyzer.Record("standard input", in); err != nil {
		fmt.Fprintln(errOut, "starhash: warning: standard input:", err)
	}
}
