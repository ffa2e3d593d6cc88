// Command starhash analyzes GSM supplementary services in packet captures, in
// the browser and at the command line.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/report/render"
)

// version is set by the release script.
var version string

const (
	exitUnusable = 1
	exitUsage    = 2
)

// usageError is a fault in the command line rather than in the input.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func main() { os.Exit(run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

func run(ctx context.Context, args []string, in io.Reader, out, errOut io.Writer) int {
	// Messages quote file names and input, so they are always escaped. Output is escaped
	// here only on a terminal: CSV in a file or a pipe must hold the texts as they are.
	errOut = render.NewTerminal(errOut)
	if isTerminal(out) {
		out = render.NewTerminal(out)
	}
	started := false // tells an error in the command line from an error in running the command
	root := &cobra.Command{
		Use:   "starhash",
		Short: "Analyze GSM supplementary services: USSD, forwarding, barring, hold, multiparty, transfer",
		Example: `  starhash serve                      open the analyzer in your browser
  starhash transactions trace.pcap    list each request with its answer
  starhash decode 0b7b1c0da10b02010502010e3003040121`,
		Version: buildVersion(), SilenceErrors: true, SilenceUsage: true,
		PersistentPreRunE: func(command *cobra.Command, _ []string) error {
			err := command.ValidateFlagGroups()
			started = err == nil
			return err
		},
	}
	root.AddCommand(serveCommand(), probeCommand(), migrateCommand(), transactionsCommand(), framesCommand(), decodeCommand(), exportCommand(),
		ladderCommand(), statsCommand(), fieldsCommand(), replayCommand(), healthCommand())
	root.SetArgs(args)
	root.SetIn(in)
	root.SetOut(out)
	root.SetErr(errOut)
	command, err := root.ExecuteContextC(ctx)
	if err == nil || errors.Is(err, syscall.EPIPE) {
		return 0
	}
	fmt.Fprintln(errOut, "starhash:", err)
	var badFilter *dissect.FilterError
	switch {
	case !started:
		if command == root {
			fmt.Fprint(errOut, commandHint(args))
		}
		fmt.Fprintf(errOut, "See '%s --help'.\n", command.CommandPath())
	case !errors.As(err, new(usageError)) && !errors.As(err, &badFilter):
		return exitUnusable
	}
	return exitUsage
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok && info.Main.Version != "(devel)" && info.Main.Version != "" {
		return info.Main.Version
	}
	if version == "" {
		return "development build"
	}
	return version
}
