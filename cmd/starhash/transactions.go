package main

import (
	"io"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/report/render"
)

func transactionsCommand() *cobra.Command {
	var flags queryFlags
	command := &cobra.Command{
		Use:   "transactions FILE",
		Short: "List the SS transactions, calls and MAP dialogues of a capture",
		Example: `  starhash transactions trace.pcap
  starhash transactions trace.pcap.gz -Y 'tx.outcome != "ok"' --format json
  tcpdump -U -w - sctp | starhash transactions - -Y '*100#'`,
		Args: cobra.ExactArgs(1),
	}
	flags.add(command)
	format := choiceFlag(command, "format", "output", "table", "json", "csv")
	command.RunE = func(command *cobra.Command, args []string) error {
		query, err := flags.query()
		if err != nil {
			return err
		}
		query.Reuse = true
		return withCapture(command, args[0], func(s *reading, in io.Reader) (dissect.Summary, error) {
			summary, err := dissect.ScanTransactions(command.Context(), in, query, transactionWriter(s, format.value))
			if err == nil && summary.Transactions == 0 {
				s.warn("no supplementary services were found. " + render.Holds(summary))
			}
			return summary, err
		})
	}
	return command
}

func transactionWriter(s *reading, format string) func(*dissect.Transaction) error {
	if format != "table" {
		return render.NewRows(s.out, format == "csv", false).Transaction
	}
	header := render.TableHeader + "\n"
	return func(t *dissect.Transaction) error {
		row := header + render.TableRow(t)
		header = ""
		return s.line(row)
	}
}
