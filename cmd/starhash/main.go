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
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/render"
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
	started := false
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
	root.AddCommand(serveCommand(), transactionsCommand(), framesCommand(), decodeCommand(), exportCommand(),
		ladderCommand(), fieldsCommand(), replayCommand(), healthCommand())
	root.SetArgs(args)
	root.SetIn(in)
	root.SetOut(out)
	root.SetErr(errOut)
	command, err := root.ExecuteContextC(ctx)
	if err == nil || errors.Is(err, syscall.EPIPE) {
		return 0
	}
	fmt.Fprintln(errOut, "starhash:", err)
	var badField *dissect.FilterError
	switch {
	case !started:
		fmt.Fprintf(errOut, "See '%s --help'.\n", command.CommandPath())
	case !errors.As(err, new(usageError)) && !errors.As(err, &badField):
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

// choice is a flag that takes one of a few words.
type choice struct {
	value   string
	allowed []string
}

func (c *choice) String() string { return c.value }

func (c *choice) Type() string { return "name" }

func (c *choice) Set(value string) error {
	if !slices.Contains(c.allowed, value) {
		return fmt.Errorf("choose one of %s", strings.Join(c.allowed, ", "))
	}
	c.value = value
	return nil
}

// choiceFlag adds a flag whose default is the first word allowed.
func choiceFlag(command *cobra.Command, name, usage string, allowed ...string) *choice {
	c := &choice{allowed[0], allowed}
	command.Flags().Var(c, name, usage+": "+strings.Join(allowed, ", "))
	cobra.CheckErr(command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(allowed, cobra.ShellCompDirectiveNoFileComp)))
	return c
}

// queryFlags are those of the commands that read a capture.
type queryFlags struct {
	filter   string
	decodeAs []string
}

func (q *queryFlags) add(command *cobra.Command) {
	command.Flags().StringVarP(&q.filter, "filter", "Y", "", "display filter, as in Wireshark, or a number or word to search for")
	decodeAsFlag(command, &q.decodeAs)
}

func decodeAsFlag(command *cobra.Command, rules *[]string) {
	command.Flags().StringArrayVarP(rules, "decode-as", "d", nil, "force a protocol, as in tcp.port==5001,ipa (repeatable)")
}

func (q *queryFlags) query() (dissect.Query, error) {
	query := dissect.Query{Options: dissect.Options{DecodeAs: q.decodeAs}}
	if err := query.Validate(); err != nil {
		return query, usageError{err}
	}
	var err error
	var fault *dissect.FilterError
	if query.Filter, err = dissect.ParseFilter(q.filter); errors.As(err, &fault) && len(q.filter) < 200 {
		marker := strings.Repeat(" ", fault.Position) + strings.Repeat("^", max(fault.Length, 1))
		err = fmt.Errorf("%w\n  %s\n  %s", err, render.Line(q.filter), marker)
	}
	return query, err
}
