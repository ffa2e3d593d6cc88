package main

import (
	"context"
	"errors"
	"io"
	"math"
	"os"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/report/comments"
)

func exportCommand() *cobra.Command {
	var flags captureFlags
	var output string
	var masked, commented bool
	var mask dissect.MaskOptions
	command := &cobra.Command{
		Use:   "export FILE...",
		Short: "Write what a filter matches as pcapng, with every frame needed to decode it again",
		Long: "Write what a filter matches as pcapng, with every frame needed to decode it again.\n\n" +
			"--mask hides identities, numbers and what was typed, but keeps the wording of the network's texts.\n" +
			"Names in those texts cannot be recognised, so read the result before you share it, or use --hide-text.",
		Example: `  starhash export trace.pcap -Y 'tx.id == 1668' -o one.pcapng
  starhash export trace.pcap -Y 001010000000101 --mask -o for-the-vendor.pcapng`,
		Args: cobra.MinimumNArgs(1),
	}
	flags.addWithFilter(command)
	command.Flags().StringVarP(&output, "output", "o", "-", "file to create")
	command.Flags().BoolVar(&masked, "mask", false, "write only the transactions' own messages, masked as a share link is")
	command.Flags().BoolVar(&mask.HideText, "hide-text", false, "as --mask, and hide the network's texts too, since names in them cannot be recognised")
	command.Flags().BoolVar(&commented, "comments", false, "add the stories and findings as packet comments, which Wireshark shows")
	of := choiceFlag(command, "of", "what the filter picks", "flows", "transactions", "frames")
	command.RunE = func(command *cobra.Command, args []string) error {
		masked = masked || mask.HideText
		query, err := flags.query()
		switch {
		case err != nil:
			return err
		case masked && of.value == "frames":
			return usageError{errors.New("--mask and --hide-text work on flows and transactions, not on frames")}
		case output == "-" && isTerminal(command.OutOrStdout()):
			return usageError{errors.New("pcapng is not for a terminal; name a file with -o")}
		}
		ctx := command.Context()
		return flags.withIndex(command, args, query.Options, func(r *captureRun, capture *dissect.Capture) error {
			selection, err := pick(ctx, capture, query.Filter, of.value)
			if err != nil {
				return err
			}
			if len(selection.Frames)+len(selection.Transactions) == 0 {
				r.warn("nothing matches, so the export has no packets")
			}
			export := func(w io.Writer) error {
				if !masked {
					return capture.Export(ctx, w, selection)
				}
				_, err := capture.IsolateMasked(ctx, w, selection.Transactions, mask)
				return err
			}
			if !commented {
				return writeTo(output, r.out, export)
			}
			return writeTo(output, r.out, func(w io.Writer) error {
				return comments.Write(ctx, w, dissect.Options{DecodeAs: query.DecodeAs}, "", export)
			})
		})
	}
	return command
}

func pick(ctx context.Context, capture *dissect.Capture, filter *dissect.Filter, of string) (selection dissect.Selection, err error) {
	if of == "frames" {
		selection.Frames, err = capture.MatchFrames(ctx, filter, 1, math.MaxInt)
		return selection, err
	}
	matches, err := capture.MatchTransactions(ctx, filter, 0, math.MaxInt)
	if of == "transactions" {
		return dissect.Selection{Transactions: matches}, err
	}
	for _, position := range matches {
		selection.Transactions = append(selection.Transactions, capture.FlowAt(position)...)
	}
	return selection, err
}

// writeTo writes to a new file, or to stdout for "-". It never overwrites a file, which might be the capture being read.
func writeTo(name string, stdout io.Writer, write func(io.Writer) error) error {
	if name == "-" {
		return write(stdout)
	}
	file, err := os.OpenFile(name, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	if err = errors.Join(write(file), file.Close()); err != nil {
		return errors.Join(err, os.Remove(name))
	}
	return nil
}
