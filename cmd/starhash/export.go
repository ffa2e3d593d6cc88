package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/report/comments"
	"starhash/internal/report/render"
)

func exportCommand() *cobra.Command {
	var flags captureFlags
	var output string
	var masked, commented bool
	var mask dissect.MaskOptions
	var show []int
	command := &cobra.Command{
		Use:   "export FILE...",
		Short: "Write what a filter matches as pcapng, with every frame needed to decode it again",
		Long: "Write what a filter matches as pcapng, with every frame needed to decode it again.\n\n" +
			"--mask hides identities, numbers and what was typed. A text of the network keeps its wording only if\n" +
			"three different subscribers of the capture were sent it. Any other is hidden whole, and a note names its frame.\n" +
			"--show-text shows such a text, still without its digits.",
		Example: `  starhash export trace.pcap -Y 'tx.id == 1668' -o one.pcapng
  starhash export trace.pcap -Y 001010000000101 --mask -o for-the-vendor.pcapng`,
		Args: cobra.MinimumNArgs(1),
	}
	flags.addWithFilter(command)
	command.Flags().StringVarP(&output, "output", "o", "-", "file to create")
	command.Flags().BoolVar(&masked, "mask", false, "write only the transactions' own messages, masked as a share link is")
	command.Flags().BoolVar(&mask.HideText, "hide-text", false,
		"as --mask, and hide even the texts that many subscribers were sent")
	command.Flags().IntSliceVar(&show, "show-text", nil,
		"as --mask, but show the hidden texts in these `frames`, without their digits")
	command.Flags().BoolVar(&commented, "comments", false, "add the stories and findings as packet comments, which Wireshark shows")
	of := choiceFlag(command, "of", "what the filter picks", "flows", "transactions", "frames")
	command.RunE = func(command *cobra.Command, args []string) error {
		masked = masked || mask.HideText || len(show) > 0
		query, err := flags.query()
		switch {
		case err != nil:
			return err
		case masked && of.value == "frames":
			return usageError{errors.New("--mask, --hide-text and --show-text work on flows and transactions, not on frames")}
		case mask.HideText && len(show) > 0:
			return usageError{errors.New("--hide-text hides every text, so it does not go with --show-text")}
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
				_, rare, err := capture.IsolateShowing(ctx, w, selection.Transactions, mask, show)
				noteHiddenTexts(r.errOut, rare)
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

// noteHiddenTexts says how to show the texts that the mask hid whole.
func noteHiddenTexts(w io.Writer, rare []dissect.RareText) {
	const mostNamed = 10
	var frames []string
	for _, text := range rare {
		if !text.Shown {
			frames = append(frames, strconv.Itoa(text.Frame))
		}
	}
	if len(frames) == 0 {
		return
	}
	hidden := render.Count(len(frames), "text")
	if len(frames) > mostNamed {
		frames = append(frames[:mostNamed], "…")
	}
	fmt.Fprintf(w, "starhash: note: hid %s that fewer than three subscribers are known to have got; "+
		"to show any, name its frame: --show-text %s\n", hidden, strings.Join(frames, ","))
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
