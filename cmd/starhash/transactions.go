package main

import (
	"io"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/report/render"
)

func transactionsCommand() *cobra.Command {
	var flags captureFlags
	command := &cobra.Command{
		Use:   "transactions FILE...",
		Short: "List each request of a capture, and what came of it",
		Example: `  starhash transactions trace.pcap
  starhash transactions trace.pcap.gz -Y 'tx.outcome != "ok"' --format json
  starhash transactions trace.pcap -Y 'failed call forwarding'
  starhash transactions ring-*.pcap traces.zip
  tcpdump -U -w - sctp | starhash transactions - -Y '*100#'`,
		Args: cobra.MinimumNArgs(1),
	}
	flags.addWithFilter(command)
	format := choiceFlag(command, "format", "output", "table", "json", "csv")
	command.RunE = func(command *cobra.Command, args []string) error {
		query, err := flags.query()
		if err != nil {
			return err
		}
		query.Reuse = true
		return flags.withCapture(command, args, func(r *captureRun, in io.Reader) (dissect.Summary, error) {
			const betweenHeapChecks = 1024
			write, found := transactionWriter(r, format.value), 0
			summary, err := dissect.ScanTransactions(command.Context(), in, query, func(t *dissect.Transaction) error {
				if found++; found%betweenHeapChecks == 0 {
					holdLargeHeapDown()
				}
				return write(t)
			})
			switch _, advice := query.Filter.Search(); {
			case err != nil:
			case summary.Transactions == 0:
				r.warn("no supplementary services were found. " + render.Holds(summary))
			case found == 0 && advice != "":
				r.warn("the search finds nothing among " + render.Count(summary.Transactions, "transaction") + ". " + advice)
			}
			return summary, err
		})
	}
	return command
}

func transactionWriter(r *captureRun, format string) func(*dissect.Transaction) error {
	if format != "table" {
		return render.NewRows(r.out, format == "csv", false).Transaction
	}
	var table render.Table
	return func(t *dissect.Transaction) error { return r.print(table.AppendRow(r.out.AvailableBuffer(), t)) }
}
