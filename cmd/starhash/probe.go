package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/panics"
	"starhash/internal/probe"
	"starhash/internal/probe/broker"
	"starhash/internal/probe/delivery"
	"starhash/internal/report/render"
)

type probeFlags struct {
	probe.Config
	name, to, authority          string
	nats                         broker.Options
	gsmtap, interfaces, decodeAs []string
}

func probeCommand() *cobra.Command {
	f := probeFlags{Config: probe.Config{SpoolBudget: probe.DefaultSpoolBudget}}
	command := &cobra.Command{
		Use:   "probe [-] --name NAME --to URL",
		Short: "Capture on this machine, and send the packets to a server or to NATS",
		Long: "Capture on this machine, and send the packets to a server or to NATS. They wait on disk until they are acknowledged.\n" +
			"- reads a pcap stream from standard input; at its end the probe exits once all is delivered, and with 0 only if nothing was lost.\n" +
			"A server takes the token in STARHASH_TOKEN. Each flag can also be set in the environment: --to as STARHASH_TO, and so on.",
		Example: `  starhash probe --interface eth1 --name stp-1 --to https://ss.example.org
  tcpdump -U -w - sctp | starhash probe - --name lab --to http://127.0.0.1:8080
  starhash probe --gsmtap 127.0.0.1:4729 --name cell-7 --site north --to nats://n1:4222,nats://n2:4222`,
		Args: cobra.MatchAll(cobra.MaximumNArgs(1), func(_ *cobra.Command, args []string) error {
			if len(args) == 1 && args[0] != "-" {
				return errors.New("a probe reads no file by name; send one as: starhash probe - < FILE")
			}
			return nil
		}),
	}
	flags := command.Flags()
	flags.StringVar(&f.name, "name", "", "this probe's name")
	flags.StringVar(&f.to, "to", "", "a server's http(s):// address, or nats:// or tls:// addresses separated by commas")
	flags.StringVar(&f.Site, "site", delivery.DefaultSite, "in a cluster, the site whose probes are correlated together")
	flags.StringSliceVar(&f.interfaces, "interface", nil, "network interface to capture signalling on; Linux only (repeatable)")
	flags.StringSliceVar(&f.gsmtap, "gsmtap", nil, "UDP address or multicast group[@interface] to receive GSMTAP on (repeatable)")
	flags.StringVar(&f.Spool, "spool", "", "folder for the packets that wait (default "+filepath.Join(defaultSpoolDir(), "NAME")+")")
	flags.Var((*size)(&f.SpoolBudget), "spool-budget", "disk for the spool; beyond it standard input waits, and other sources drop")
	flags.StringVar(&f.authority, "ca", "", "the authority that vouches for an https server, as PEM")
	natsFlags(command, &f.nats.CA, &f.nats.Certificate, &f.nats.Key, &f.nats.Credentials)
	flags.StringArrayVarP(&f.decodeAs, "decode-as", "d", nil, "also capture a port, as in tcp.port==5001,ipa; give the server the same rule (repeatable)")
	command.RunE = func(command *cobra.Command, args []string) error {
		if err := applyEnvironment(command); err != nil {
			return usageError{err}
		}
		if err := f.check(len(args) > 0); err != nil {
			return usageError{err}
		}
		ctx, stop := untilSignalled(command.Context())
		defer stop()
		return f.run(ctx, command, len(args) > 0)
	}
	return command
}

func defaultSpoolDir() string { return defaultDataDir() + "-probe" }

func (f *probeFlags) check(readsInput bool) error {
	f.gsmtap = slices.DeleteFunc(f.gsmtap, func(address string) bool { return address == "off" })
	switch {
	case f.name == "" || f.to == "":
		return errors.New("give the probe a --name, and say where it sends with --to")
	case !readsInput && len(f.gsmtap)+len(f.interfaces) == 0:
		return errors.New("say what to capture: --interface, --gsmtap, or - for standard input")
	case f.SpoolBudget < probe.MinSpoolBudget:
		return fmt.Errorf("--spool-budget must be at least %s", render.Size(probe.MinSpoolBudget))
	}
	return errors.Join(delivery.CheckProbeName(f.name), delivery.CheckSiteName(f.Site), dissect.Options{DecodeAs: f.decodeAs}.Validate())
}

// connect sets the sender, and returns what ends its connection.
func (f *probeFlags) connect() (disconnect func(), err error) {
	switch scheme, _, _ := strings.Cut(f.to, "://"); scheme {
	case "http", "https":
		f.Sender, err = probe.HTTPSender(f.to, f.name, strings.TrimSpace(os.Getenv("STARHASH_TOKEN")), f.authority)
		return func() {}, err
	case "nats", "tls":
		f.nats.URLs = f.to
		conn, err := broker.Connect(f.nats, f.name)
		if err != nil {
			return nil, err
		}
		f.Sender = conn.Sender(f.Site, f.name)
		return conn.Close, nil
	}
	return nil, usageError{errors.New("--to must begin with http://, https://, nats:// or tls://")}
}

func (f *probeFlags) run(ctx context.Context, command *cobra.Command, readsInput bool) (err error) {
	disconnect, err := f.connect()
	if err != nil {
		return err
	}
	defer disconnect()
	f.Log = slog.New(slog.NewTextHandler(command.ErrOrStderr(), nil))
	f.Panics, f.Ports = panics.NewGuard(f.Log), dissect.Options{DecodeAs: f.decodeAs}.Ports()
	f.Spool = cmp.Or(f.Spool, filepath.Join(defaultSpoolDir(), f.name))
	p, err := probe.Start(f.Config)
	if err != nil {
		return err
	}
	defer func() {
		err = errors.Join(err, p.Close())
		reportLeftovers(command.ErrOrStderr(), p, err)
	}()
	if err := f.attach(p, command.OutOrStdout()); err != nil {
		return err
	}
	ended := make(chan error, 1)
	if readsInput {
		go func() { ended <- readInput(p, command) }()
	}
	select {
	case err = <-ended:
		if failure := p.Finish(ctx); ctx.Err() == nil {
			return errors.Join(err, failure)
		}
		return err
	case <-ctx.Done():
		return stopProbe(context.WithoutCancel(ctx), p, readsInput, ended)
	}
}

// stopProbe delivers for a moment more. It fails if that cuts off an input which is still flowing.
func stopProbe(ctx context.Context, p *probe.Probe, readsInput bool, ended <-chan error) (err error) {
	const graceOfInput, grace = 500 * time.Millisecond, 2 * time.Second
	ctx, cancel := context.WithTimeout(ctx, grace)
	defer cancel()
	if readsInput { // Ctrl-C also ends the program that feeds it, whose last packets are still in the pipe
		select {
		case err = <-ended:
		case <-time.After(graceOfInput):
		}
	}
	_ = p.Finish(ctx) // what is left is reported
	select {
	case err = <-ended:
	default:
	}
	if errors.Is(err, context.Canceled) {
		return errors.New("stopped before the end of standard input")
	}
	return err
}

// readInput takes damage, such as a last packet that is cut off, for the end of the input.
func readInput(p *probe.Probe, command *cobra.Command) error {
	_, err := p.Stream("standard input", command.InOrStdin())
	if capfile.IsDamage(err) {
		fmt.Fprintln(command.ErrOrStderr(), "starhash: warning: standard input:", err)
	} else if err != nil {
		return fmt.Errorf("standard input: %w", err)
	}
	return nil
}

func (f *probeFlags) attach(p *probe.Probe, out io.Writer) error {
	for _, address := range f.gsmtap {
		bound, err := p.ListenUDP(address)
		if err != nil {
			return err
		}
		fmt.Fprintln(out, "Receiving GSMTAP on UDP", bound)
	}
	for _, device := range f.interfaces {
		if err := p.Sniff(device); err != nil {
			return err
		}
		fmt.Fprintln(out, "Capturing on", device)
	}
	fmt.Fprintf(out, "The probe %s is running, with a spool of up to %s in %s\n", f.name, render.Size(f.SpoolBudget), f.Spool)
	return nil
}

func reportLeftovers(errOut io.Writer, p *probe.Probe, failure error) {
	if lost := p.Lost(); lost > 0 && !errors.Is(failure, probe.ErrLost) {
		fmt.Fprintf(errOut, "starhash: warning: %s dropped\n", render.Count(int(lost), "packet"))
	}
	if waiting := p.Waiting(); waiting > 0 {
		fmt.Fprintf(errOut, "starhash: %s stay in the spool, and are sent when the probe runs again\n", render.Size(waiting))
	}
}
